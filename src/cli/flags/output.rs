//! The flags for writing graphs.

use std::path::PathBuf;

use clap::Args;

use crate::Format;
use crate::api::jobs::job::WriteOptions;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Write the graph here; the file is replaced only once the result is whole
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The output's format [default: by OUT's extension, else the input's]
    #[arg(long, value_name = "FORMAT")]
    pub output_format: Option<Format>,
}

impl OutputArgs {
    pub fn options(&self, parts: bool) -> WriteOptions {
        WriteOptions {
            path: self.output.clone(),
            format: self.output_format,
            parts,
            distortion: false,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct DetourArgs {
    /// For each dropped edge, write here a line `u v distance` and the kept route that stands in for it
    #[arg(long, value_name = "FILE")]
    pub detours: Option<PathBuf>,
}
