//! The index that a scheduler or an MPI launcher has given this process.

use crate::error::{Error, Result};

/// MPI's come first: within a Slurm job, `mpirun` leaves Slurm's index as that of its own daemon.
const VARIABLES: [(&str, &str); 5] = [
    ("OMPI_COMM_WORLD_RANK", "Open MPI"),
    ("PMI_RANK", "MPICH"),
    ("PMIX_RANK", "PMIx"),
    ("SLURM_PROCID", "Slurm"),
    ("JOB_COMPLETION_INDEX", "a Kubernetes indexed job"),
];

pub(crate) fn index() -> Result<usize> {
    let value = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    let Some((name, value)) = VARIABLES
        .iter()
        .find_map(|(name, _)| Some((name, value(name)?)))
    else {
        let known = VARIABLES.map(|(name, setter)| format!("{name} ({setter})"));
        return Err(Error::options(format!(
            "-p auto needs one of these variables, and none is set: {}",
            known.join(", ")
        )));
    };
    let value = value.to_string_lossy();
    (value.trim().parse())
        .map_err(|_| Error::options(format!("-p auto: {name} is `{value}`, which is no index")))
}
