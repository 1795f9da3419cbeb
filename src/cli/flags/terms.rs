//! Flags as named settings, for processes to compare.

use clap::ValueEnum;

/// The word by which the user names a value.
pub(crate) fn name_of(value: &impl ValueEnum) -> String {
    value
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}

/// Named settings, for processes to compare.
pub(crate) type Terms = Vec<(String, String)>;

pub(crate) fn term(name: &str, value: Option<impl ToString>) -> (String, String) {
    (
        name.to_owned(),
        value.map_or("not given".to_owned(), |value| value.to_string()),
    )
}
