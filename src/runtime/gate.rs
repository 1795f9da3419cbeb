//! Where the workers of a process sleep until all of them have come to an exchange.
//!
//! Timely wakes a waiting worker for each message of each peer. With more workers than cores that
//! is a switch of threads each time, so their number would grow as the square of the workers.

use std::sync::{Condvar, Mutex, PoisonError};

use super::comm::Step;

pub(super) struct Gate {
    /// The step of each worker's next exchange.
    steps: Mutex<Vec<Step>>,
    moved: Condvar,
}

impl Gate {
    pub fn new(workers: usize) -> Self {
        Self {
            steps: Mutex::new(vec![0; workers]),
            moved: Condvar::new(),
        }
    }

    /// Notes that a `thread` has sent all that is due before its `next` step, and waits until all
    /// have sent what is due at the `awaited` one.
    pub fn pass(&self, thread: usize, next: Step, awaited: Option<Step>) {
        let mut steps = self.steps.lock().unwrap_or_else(PoisonError::into_inner);
        let before = std::mem::replace(&mut steps[thread], next);
        if before < next && steps.iter().all(|&step| step > before) {
            self.moved.notify_all();
        }
        let is_early = |steps: &mut Vec<Step>| steps.iter().any(|&step| Some(step) <= awaited);
        drop(self.moved.wait_while(steps, is_early));
    }
}
