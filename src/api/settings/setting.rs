//! One row of a table of options.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::value::{Refusal, Value};

/// One option among the options `O`.
pub struct Setting<O> {
    /// The flag without its dashes. Python's keyword has `_` in place of `-`.
    pub name: &'static str,
    /// What follows the flag.
    pub(crate) operand: Operand,
    /// The text for `--help`, which does not list an option without one.
    pub(crate) help: &'static str,
    /// The options that cannot be given with it.
    pub excludes: &'static [&'static str],
    /// Gives the option a value. Whether that is in range is checked when the options are used.
    pub set: fn(&mut O, Value<'_>) -> Result<(), Refusal>,
    /// The value that all processes of a cluster must agree on.
    pub(crate) get: fn(&O) -> Option<String>,
}

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    None,
    /// Anything that [`Setting::set`] takes, shown by this placeholder.
    Named(&'static str),
    Choice(fn() -> Vec<PossibleValue>),
}

impl<O> Setting<O> {
    pub(crate) fn flag(&self) -> String {
        let dashes = if self.name.len() == 1 { "-" } else { "--" };
        format!("{dashes}{}", self.name)
    }
}

/// The word by which the user names a value.
pub fn name_of(value: &impl ValueEnum) -> String {
    let value = value.to_possible_value();
    value.map_or_else(String::new, |value| value.get_name().to_owned())
}

/// For a [`Setting::set`]: stores a value that was read without a refusal.
pub(super) fn store<T>(field: &mut T, value: Result<T, Refusal>) -> Result<(), Refusal> {
    value.map(|value| *field = value)
}

/// For a [`Setting::get`].
pub(super) fn shown(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

/// For the [`Setting::get`] of a flag without an operand.
pub(crate) fn given(is_given: bool) -> Option<String> {
    is_given.then(|| "given".to_owned())
}
