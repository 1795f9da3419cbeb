//! For the commands that take no points. They know the flags, so as to refuse them with a reason.

use clap::Arg;

use crate::ReadOptions;
use crate::api::settings::points::POINTS;
use crate::error::{Error, Result};

/// Leaves a flag out of the help if it is for points.
pub(crate) fn hide_if_for_points(flag: Arg) -> Arg {
    match POINTS.iter().any(|setting| flag.get_id() == setting.name) {
        true => flag.hide(true),
        false => flag,
    }
}

/// Fails with the `reason` if any flag for points was given.
pub(crate) fn refuse_points(options: &ReadOptions, reason: &str) -> Result<()> {
    match POINTS
        .iter()
        .find(|setting| (setting.get)(options).is_some())
    {
        Some(setting) => Err(Error::options(format!("{} {reason}", setting.flag()))),
        None => Ok(()),
    }
}
