//! Keywords, as the library's options. The Python side has checked their names and left out `None`.

use clap::ValueEnum;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use spanflow::{
    Algorithm, BackboneOptions, MissingWeight, Options, ReadOptions, Sampling, Trials,
    VerifyOptions, Weight,
};

/// Sets each of the keywords that was given, by a method of the options and a reading of its value.
macro_rules! set {
    ($options:expr, $keywords:expr, { $($name:literal => $method:ident($read:expr),)* }) => {{
        let mut options = $options;
        $(if let Some(keyword) = $keywords.get($name)? {
            options = options.$method(read(&keyword, $read)?);
        })*
        Ok(options)
    }};
}

fn read<'a, 'py, T>(
    keyword: &'a Keyword<'py>,
    reading: impl Fn(&'a Keyword<'py>) -> PyResult<T>,
) -> PyResult<T> {
    reading(keyword)
}

const GOALS: [&str; 4] = ["stretch", "keep", "k", "preset"];
/// With one of these, the default is clusters and not greedy.
const FOR_CLUSTERS: [&str; 6] = ["preset", "t", "rounds", "sampling", "trials", "vertices"];

pub const ALGORITHMS: [(&str, Algorithm); 3] = [
    ("greedy", Algorithm::Greedy),
    ("clusters", Algorithm::Clusters),
    ("balls", Algorithm::Balls),
];
const SAMPLINGS: [(&str, Sampling); 2] = [("hubs", Sampling::Hubs), ("uniform", Sampling::Uniform)];
const ZEROS: [(&str, bool); 2] = [("edges", true), ("gaps", false)];

#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn get(&self, name: &'static str) -> PyResult<Option<Keyword<'py>>> {
        Ok(self.0.get_item(name)?.map(|value| Keyword { name, value }))
    }

    fn is_on(&self, name: &'static str) -> PyResult<bool> {
        self.get(name)?
            .map_or(Ok(false), |keyword| keyword.switch())
    }

    fn among(&self, names: &[&'static str]) -> PyResult<Vec<Keyword<'py>>> {
        names
            .iter()
            .filter_map(|name| self.get(name).transpose())
            .collect()
    }

    fn goal(&self) -> PyResult<Options> {
        match &self.among(&GOALS)?[..] {
            [] => Ok(Options::default()),
            [goal] => match goal.name {
                "stretch" => goal.real().map(Options::stretch),
                "keep" => goal.budget(),
                "k" => goal.whole().map(Options::k),
                _ => goal.one_of(&[("apsp", Options::apsp())]),
            },
            [first, second, ..] => Err(PyValueError::new_err(format!(
                "give only one of {} and {}",
                first.name, second.name
            ))),
        }
    }

    pub fn for_spanner(&self) -> PyResult<Options> {
        let default = match self.among(&FOR_CLUSTERS)?.is_empty() {
            true => Algorithm::Greedy,
            false => Algorithm::Clusters,
        };
        set!(self.goal()?.with_algorithm(default), self, {
            "algorithm" => with_algorithm(|keyword| keyword.one_of(&ALGORITHMS)),
            "sampling" => with_sampling(|keyword| keyword.one_of(&SAMPLINGS)),
            "t" => with_t(Keyword::whole),
            "rounds" => with_rounds(Keyword::whole),
            "vertices" => with_vertices(Keyword::whole),
            "seed" => with_seed(Keyword::whole),
            "trials" => with_trials(Keyword::trials),
            "gamma" => with_gamma(Keyword::real),
            "detours" => with_detours(Keyword::switch),
            "directed" => with_directed(Keyword::switch),
            "threads" => with_threads(Keyword::whole),
        })
    }

    pub fn for_backbone(&self) -> PyResult<BackboneOptions> {
        set!(BackboneOptions::new(), self, {
            "kind" => with_kind(Keyword::as_for_flag),
            "distortion" => with_distortion(Keyword::switch),
            "detours" => with_detours(Keyword::switch),
            "directed" => with_directed(Keyword::switch),
            "threads" => with_threads(Keyword::whole),
        })
    }

    pub fn for_verify(&self) -> PyResult<VerifyOptions> {
        let missing = || PyTypeError::new_err("stretch must be a number, not None");
        let mut options = VerifyOptions::stretch(self.get("stretch")?.ok_or_else(missing)?.real()?);
        if self.is_on("exact_mean")? {
            if self.get("sample")?.is_some() {
                return Err(PyValueError::new_err(
                    "give only one of sample and exact_mean",
                ));
            }
            options = options.with_exact_mean();
        }
        set!(options, self, {
            "sample" => with_sample(Keyword::whole),
            "directed" => with_directed(Keyword::switch),
            "threads" => with_threads(Keyword::whole),
        })
    }

    pub fn for_reading(&self) -> PyResult<ReadOptions> {
        set!(ReadOptions::new(), self, {
            "format" => with_format(Keyword::as_for_flag),
            "member" => with_member(Keyword::text),
            "delimiter" => with_delimiter(Keyword::mark),
            "header" => with_header(Keyword::switch),
            "zeros" => with_zeros_as_edges(|keyword| keyword.one_of(&ZEROS)),
            "size_limit" => with_size_limit(Keyword::whole),
            "source" => with_source(Keyword::text),
            "target" => with_target(Keyword::text),
            "weight" => with_weight(Keyword::text),
            "unweighted" => with_unweighted(Keyword::switch),
            "missing_weight" => with_missing_weight(Keyword::missing_weight),
            "transform" => with_transform(Keyword::as_for_flag),
            "directed" => with_directed(Keyword::switch),
            "threads" => with_threads(Keyword::whole),
        })
    }
}

pub struct Keyword<'py> {
    name: &'static str,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'py> {
    fn refusal(&self, wanted: &str) -> String {
        format!("{} must be {wanted}, not {:?}", self.name, self.value)
    }

    fn wrong_type(&self, wanted: &str) -> PyErr {
        PyTypeError::new_err(self.refusal(wanted))
    }

    fn wrong_value(&self, wanted: &str) -> PyErr {
        PyValueError::new_err(self.refusal(wanted))
    }

    /// Python would take `True` for 1.
    fn number<T: FromPyObjectOwned<'py>>(&self, wanted: &str) -> PyResult<T> {
        match self.value.extract::<T>().map_err(Into::<PyErr>::into) {
            Ok(number) if !self.value.is_instance_of::<PyBool>() => Ok(number),
            Err(error) if error.is_instance_of::<PyOverflowError>(self.value.py()) => {
                Err(self.wrong_value(&format!("{wanted} in range")))
            }
            _ => Err(self.wrong_type(wanted)),
        }
    }

    fn whole<T: FromPyObjectOwned<'py>>(&self) -> PyResult<T> {
        self.number("a whole number")
    }

    fn real(&self) -> PyResult<f64> {
        self.number("a number")
    }

    fn switch(&self) -> PyResult<bool> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("True or False"))
    }

    fn text(&self) -> PyResult<&str> {
        self.value
            .extract()
            .map_err(|_| self.wrong_type("a string"))
    }

    fn mark(&self) -> PyResult<char> {
        (self.text()?.parse()).map_err(|_| self.wrong_value("one character"))
    }

    fn one_of<T: Clone>(&self, choices: &[(&str, T)]) -> PyResult<T> {
        let text = self.text()?;
        let found = choices.iter().find(|(name, _)| *name == text);
        found
            .map(|(_, choice)| choice.clone())
            .ok_or_else(|| self.none_of(choices.iter().map(|(name, _)| *name)))
    }

    /// One of the values that the command's flag takes.
    pub fn as_for_flag<T: ValueEnum>(&self) -> PyResult<T> {
        T::from_str(self.text()?, false).map_err(|_| {
            let values: Vec<_> = T::value_variants()
                .iter()
                .filter_map(T::to_possible_value)
                .collect();
            self.none_of(values.iter().map(|value| value.get_name()))
        })
    }

    fn none_of<'a>(&self, names: impl Iterator<Item = &'a str>) -> PyErr {
        let names: Vec<String> = names.map(|name| format!("'{name}'")).collect();
        self.wrong_value(&format!("one of {}", names.join(", ")))
    }

    fn budget(&self) -> PyResult<Options> {
        const WANTED: &str = "a number of edges, or a share such as 0.2 or '20%'";
        if let Ok(text) = self.text() {
            let percent = text
                .strip_suffix('%')
                .and_then(|percent| percent.parse().ok());
            let share = percent.map(|percent: f64| Options::keep_share(percent / 100.0));
            return share.ok_or_else(|| self.wrong_value(WANTED));
        }
        match self.whole() {
            Ok(edges) => Ok(Options::keep(edges)),
            Err(_) => match self.number(WANTED)? {
                share @ 0.0..=1.0 => Ok(Options::keep_share(share)),
                _ => Err(self.wrong_value(WANTED)),
            },
        }
    }

    fn trials(&self) -> PyResult<Trials> {
        match self.text() {
            Ok("auto") => Ok(Trials::Auto),
            _ => self.number("'auto' or a whole number").map(Trials::Count),
        }
    }

    pub fn missing_weight(&self) -> PyResult<MissingWeight> {
        const WANTED: &str = "'skip' or a finite number of at least 0";
        match self.text() {
            Ok("skip") => Ok(MissingWeight::Skip),
            Ok(_) => Err(self.wrong_value(WANTED)),
            Err(_) => Weight::new(self.number(WANTED)?)
                .map(|weight| MissingWeight::Use(weight.get()))
                .map_err(|_| self.wrong_value(WANTED)),
        }
    }
}
