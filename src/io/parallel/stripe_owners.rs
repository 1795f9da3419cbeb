//! How files are cut into stripes, and stripes dealt among workers.
//!
//! Each process takes one unbroken run of the input, so that it reads nothing else. Its threads
//! take that run's stripes in turn, so that they can all work while the result goes out in order.

use std::ops::Range;

use crate::graph::edge::{REVERSED, RowId};
use crate::io::rows::stripe::{Extent, MOST_PLACES, PLACE_BITS, Stripe};

/// Splits the files' bytes, as they lie on disk, evenly among the processes.
#[derive(Clone, Debug)]
pub(crate) struct Portions {
    /// Where each file starts among all bytes, and where the last ends.
    files: Vec<u64>,
    /// Where each process starts, and where the last ends.
    processes: Vec<u64>,
}

impl Portions {
    /// If a size is unknown there is a pipe, and process 0 takes everything.
    pub fn new(sizes: &[Option<u64>], processes: usize) -> Self {
        let mut files = vec![0];
        for size in sizes {
            files.push(files[files.len() - 1] + size.unwrap_or(0).max(1));
        }
        let total = u128::from(files[sizes.len()]);
        let readers = if sizes.contains(&None) { 1 } else { processes };
        let start =
            |process: usize| (total * process.min(readers) as u128).div_ceil(readers as u128);
        let processes = (0..=processes).map(|p| start(p) as u64).collect();
        Self { files, processes }
    }

    pub fn reads(&self, process: usize, file: usize) -> bool {
        let start = self.files[file].max(self.processes[process]);
        start < self.files[file + 1].min(self.processes[process + 1])
    }
}

/// All stripes of the input, numbered in its order.
#[derive(Debug)]
pub(crate) struct Deal {
    extents: Vec<Extent>,
    /// The first stripe of each file, and the number of stripes.
    files: Vec<usize>,
    /// The first stripe of each process, and the number of stripes.
    processes: Vec<usize>,
    threads: usize,
    /// The stripes that end within quotes, in order.
    quoted: Vec<usize>,
}

impl Deal {
    pub fn new(extents: Vec<Extent>, portions: &Portions, threads: usize) -> Self {
        let mut files = vec![0];
        for extent in &extents {
            files.push(files[files.len() - 1] + extent.stripes());
        }
        let stripe_at = |&byte: &u64| {
            let file = portions.files.partition_point(|&start| start <= byte) - 1;
            let Some(extent) = extents.get(file) else {
                return files[file];
            };
            let size = portions.files[file + 1] - portions.files[file];
            let within = u128::from(byte - portions.files[file]) * extent.stripes() as u128;
            files[file] + within.div_ceil(size.into()) as usize
        };
        Self {
            processes: portions.processes.iter().map(stripe_at).collect(),
            extents,
            files,
            threads,
            quoted: Vec::new(),
        }
    }

    /// Works out which stripes end within quotes, from what each does to either state.
    pub fn follow_quotes(&mut self, mut effect: impl FnMut(usize, usize) -> [bool; 2]) {
        for file in self.files.windows(2) {
            let mut quoted = false;
            for stripe in file[0]..file[1] {
                quoted = effect(stripe, self.owner(stripe))[usize::from(quoted)];
                self.quoted.extend(quoted.then_some(stripe));
            }
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.files[self.extents.len()]
    }

    pub fn of_process(&self, process: usize) -> Range<usize> {
        self.processes[process]..self.processes[process + 1]
    }

    pub fn of_worker(&self, worker: usize) -> std::iter::StepBy<Range<usize>> {
        let Range { start, end } = self.of_process(worker / self.threads);
        (start + worker % self.threads..end).step_by(self.threads)
    }

    /// The worker that surveys a stripe, and writes its rows. Another of its process may load them.
    pub fn owner(&self, stripe: usize) -> usize {
        let process = self.processes.partition_point(|&first| first <= stripe) - 1;
        process * self.threads + (stripe - self.processes[process]) % self.threads
    }

    /// The stripe in which a row starts.
    pub fn locate(&self, row: RowId) -> usize {
        let file = ((row & !REVERSED) >> PLACE_BITS) as usize;
        self.files[file] + self.extents[file].index(row & (MOST_PLACES - 1))
    }

    pub fn stripe(&self, number: usize) -> Stripe {
        let file = self.files.partition_point(|&first| first <= number) - 1;
        let Extent { body, shift } = &self.extents[file];
        let index = number - self.files[file];
        let start = ((body.start >> shift) + index as u64) << shift;
        let is_quoted = |number: usize| self.quoted.binary_search(&number).is_ok();
        Stripe {
            file,
            base: (file as u64) << PLACE_BITS,
            range: start.max(body.start)..body.end.min(start + (1 << shift)),
            starts_quoted: index > 0 && is_quoted(number - 1),
            ends_quoted: is_quoted(number),
        }
    }
}

/// Where this process stands in the run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub process: usize,
    pub processes: usize,
    pub threads: usize,
}

impl Placement {
    /// That of the only process.
    pub fn alone(threads: usize) -> Self {
        Self {
            process: 0,
            processes: 1,
            threads,
        }
    }
}
