//! The flags of every command that reads a graph and builds a spanner or a backbone of it.

use std::path::PathBuf;

use clap::Args;

use super::tables::InputArgs;
use super::workers::WorkerArgs;
use crate::api::jobs::select::SelectJob;
use crate::api::pipeline::Task;
use crate::error::Result;

#[derive(Args)]
pub(crate) struct JobArgs {
    /// Write counts, times and each round's figures here, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Check the result against the graph before using it
    #[arg(long, help_heading = "Output")]
    pub verify: bool,
    /// Print no summary and no progress
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub workers: WorkerArgs,
}

impl JobArgs {
    pub fn job(&self, inputs: Vec<PathBuf>, task: Task) -> Result<SelectJob> {
        Ok(SelectJob {
            verify: self.verify,
            report: self.report.clone(),
            ..SelectJob::new(inputs, self.input.0.clone(), task)?
        })
    }
}
