//! The hidden flag by which `bench/run ablation` turns greedy's accelerators off. It is no part of the
//! stable interface.

use clap::Args;

use super::terms::{Terms, term};
use crate::paths::accelerators::{Accelerator, Accelerators};

#[derive(Args)]
pub(crate) struct AblationArgs {
    #[arg(long, hide = true, value_delimiter = ',')]
    without: Vec<Accelerator>,
}

impl AblationArgs {
    pub fn accelerators(&self) -> Accelerators {
        self.without
            .iter()
            .copied()
            .fold(Accelerators::ALL, Accelerators::without)
    }

    /// All processes must take the same ways.
    pub fn terms(&self) -> Terms {
        vec![term(
            "--without",
            (!self.without.is_empty()).then(|| format!("{:?}", self.without)),
        )]
    }
}
