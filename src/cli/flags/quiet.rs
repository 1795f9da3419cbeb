//! `-q`, for the commands that are quiet anyway.

use clap::Args;

#[derive(Args)]
pub(crate) struct AlwaysQuiet {
    /// Accepted as by the other commands; this one prints no summary and no progress
    #[arg(short = 'q', help_heading = "Options", long = "quiet", id = "quiet")]
    _quiet: bool,
}
