//! Keywords, as the library's options. The Python side has checked their names and left out `None`.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;
use spanflow::cli::settings::{
    BUILD, READING, ROWS, Refusal, SCHEDULE, SWEEP, Setting, Value, idle_settings,
};
use spanflow::{Algorithm, BackboneOptions, Options, ReadOptions, SweepOptions, VerifyOptions};

use crate::errors::as_keyword;

/// Sets each of the keywords that was given, by a method of the options and a reading of its value.
/// It is for the few that no table lists.
macro_rules! set {
    ($options:expr, $keywords:expr, { $($name:literal => $method:ident($read:ident),)* }) => {{
        let mut options = $options;
        $(if let Some(value) = $keywords.read($name, |value| value.$read())? {
            options = options.$method(value);
        })*
        Ok(options)
    }};
}

/// A call gives few of the many keywords that are looked for, so a list of those beats Python's dictionary.
#[derive(FromPyObject)]
pub struct Keywords<'py>(#[pyo3(from_py_with = items)] Vec<(PyBackedStr, Bound<'py, PyAny>)>);

fn items<'py>(dictionary: &Bound<'py, PyAny>) -> PyResult<Vec<(PyBackedStr, Bound<'py, PyAny>)>> {
    let items = dictionary.cast::<PyDict>()?.iter();
    items
        .map(|(name, value)| Ok((name.extract()?, value)))
        .collect()
}

/// The warnings that a build with these keywords deserves.
#[pyfunction]
pub fn idle_keywords(keywords: Keywords) -> PyResult<Vec<String>> {
    Ok(idle_settings(&keywords.for_spanner()?, as_keyword))
}

/// The names in the tables of reading and of building, for a test to compare with the type stubs.
#[pyfunction]
pub fn listed_keywords() -> Vec<String> {
    let building = SCHEDULE.iter().chain(BUILD).map(|setting| setting.name);
    let names = building.chain(READING.iter().map(|setting| setting.name));
    names.map(keyword_of).collect()
}

fn keyword_of(flag: &str) -> String {
    respelled(flag).map(char::from).collect()
}

/// The letters of a flag's keyword. Flags are ASCII.
fn respelled(flag: &str) -> impl Iterator<Item = u8> {
    (flag.bytes()).map(|byte| if byte == b'-' { b'_' } else { byte })
}

impl<'py> Keywords<'py> {
    /// A keyword and its value, by its name or that of its flag.
    fn get(&self, name: &str) -> Option<&(PyBackedStr, Bound<'py, PyAny>)> {
        (self.0.iter()).find(|(keyword, _)| keyword.bytes().eq(respelled(name)))
    }

    /// What `reading` makes of a keyword's value, if it was given.
    pub fn read<T>(
        &self,
        name: &str,
        reading: impl FnOnce(Value<'_>) -> Result<T, Refusal>,
    ) -> PyResult<Option<T>> {
        let Some((name, given)) = self.get(name) else {
            return Ok(None);
        };
        // Python would take `True` for 1, so that comes first.
        let value = (given.extract().map(Value::Switch).ok())
            .or_else(|| given.extract().map(Value::Text).ok())
            .or_else(|| given.extract().map(Value::Whole).ok())
            .or_else(|| given.extract().map(Value::Real).ok());
        let message = |wanted| format!("{name} must be {wanted}, not {given:?}");
        match reading(value.unwrap_or(Value::Other)) {
            Ok(read) => Ok(Some(read)),
            Err(Refusal::Type(wanted)) => Err(PyTypeError::new_err(message(wanted))),
            Err(Refusal::Value(wanted)) => Err(PyValueError::new_err(message(wanted))),
        }
    }

    /// Gives `options` each of a table's settings that is among the keywords.
    fn apply<O>(&self, table: &[Setting<O>], mut options: O) -> PyResult<O> {
        for setting in table {
            if (self.read(setting.name, |value| (setting.set)(&mut options, value))?).is_none() {
                continue;
            }
            for other in setting.excludes.iter().map(|flag| keyword_of(flag)) {
                if (self.read(&other, |value| Ok(!matches!(value, Value::Switch(false))))?)
                    == Some(true)
                {
                    return Err(PyValueError::new_err(format!(
                        "give only one of {other} and {}",
                        keyword_of(setting.name)
                    )));
                }
            }
        }
        Ok(options)
    }

    pub fn for_spanner(&self) -> PyResult<Options> {
        let options = Options::default().preferring(Algorithm::Greedy);
        let options = self.apply(BUILD, self.apply(SCHEDULE, options)?)?;
        set!(self.apply(ROWS, options)?, self, {
            "detours" => with_detours(switch),
            "directed" => with_directed(switch),
            "threads" => with_threads(whole),
        })
    }

    /// Without `stretches` the sweep picks its own.
    pub fn for_sweep(&self, stretches: Option<Vec<f64>>) -> PyResult<SweepOptions> {
        let options = self.apply(SWEEP, SweepOptions::new())?;
        let options = stretches
            .into_iter()
            .fold(options, SweepOptions::with_stretches);
        set!(options, self, {
            "directed" => with_directed(switch),
            "threads" => with_threads(whole),
        })
    }

    pub fn for_reading(&self) -> PyResult<ReadOptions> {
        set!(self.apply(READING, ReadOptions::new())?, self, {
            "threads" => with_threads(whole),
        })
    }

    pub fn for_backbone(&self) -> PyResult<BackboneOptions> {
        set!(BackboneOptions::new(), self, {
            "kind" => with_kind(choice),
            "both_directions" => with_both_directions(switch),
            "distortion" => with_distortion(switch),
            "detours" => with_detours(switch),
            "directed" => with_directed(switch),
            "threads" => with_threads(whole),
        })
    }

    pub fn for_verify(&self) -> PyResult<VerifyOptions> {
        let missing = || PyTypeError::new_err("stretch must be a number, not None");
        let stretch = self.read("stretch", |value| value.real())?;
        let mut options = VerifyOptions::stretch(stretch.ok_or_else(missing)?);
        if self.read("exact_mean", |value| value.switch())? == Some(true) {
            if self.get("sample").is_some() {
                return Err(PyValueError::new_err(
                    "give only one of sample and exact_mean",
                ));
            }
            options = options.with_exact_mean();
        }
        set!(options, self, {
            "sample" => with_sample(whole),
            "directed" => with_directed(switch),
            "threads" => with_threads(whole),
        })
    }
}
