//! What a user gave for an option, and the ways to read it.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::graph::weight::Weight;
use crate::io::options::MissingWeight;
use crate::io::rows::number::parse_weight;
use crate::spanners::options::{Goal, Trials};

/// A value from the command line, or one of Python's types.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// A word of the command line, which may spell a number.
    Word(&'a str),
    /// A string, which is never taken for a number.
    Text(&'a str),
    /// `True` or `False`, or a flag that takes no operand.
    Switch(bool),
    /// An integer.
    Whole(i128),
    /// Any other real number.
    Real(f64),
    /// Something that no option takes.
    Other,
}

/// Why a value was not taken, with what is wanted in its place.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// No value of its type would do.
    Type(String),
    /// Another value of its type would.
    Value(String),
}

type Result<T> = std::result::Result<T, Refusal>;

fn wrong_type(wanted: &str) -> Refusal {
    Refusal::Type(wanted.to_owned())
}

fn wrong_value(wanted: &str) -> Refusal {
    Refusal::Value(wanted.to_owned())
}

impl<'a> Value<'a> {
    /// The same value, with a word that spells a number as that number.
    fn parsed(self) -> Self {
        let Self::Word(word) = self else {
            return self;
        };
        let number = (word.parse().map(Self::Whole)).or_else(|_| word.parse().map(Self::Real));
        number.unwrap_or(Self::Text(word))
    }

    /// As a whole number that fits into `T`.
    pub fn whole<T: TryFrom<i128>>(self) -> Result<T> {
        match self.parsed() {
            Self::Whole(number) => {
                T::try_from(number).map_err(|_| wrong_value("a whole number in range"))
            }
            _ => Err(wrong_type("a whole number")),
        }
    }

    /// As any number.
    pub fn real(self) -> Result<f64> {
        match self.parsed() {
            Self::Whole(number) => Ok(number as f64),
            Self::Real(number) => Ok(number),
            _ => Err(wrong_type("a number")),
        }
    }

    /// Numbers with commas between them.
    pub(super) fn reals(self) -> Result<Vec<f64>> {
        let numbers = self
            .text()?
            .split(',')
            .map(|word| Value::Word(word.trim()).real());
        (numbers.collect::<Result<_>>())
            .map_err(|_| wrong_value("numbers with commas between them"))
    }

    /// A whole number, or `all` for the greatest there is.
    pub(super) fn count_or_all(self) -> Result<usize> {
        const WANTED: &str = "'all' or a whole number from 1";
        match self.parsed() {
            Self::Text("all") => Ok(usize::MAX),
            Self::Whole(_) => self.whole().map_err(|_| wrong_value(WANTED)),
            _ => Err(wrong_type(WANTED)),
        }
    }

    /// As on or off.
    pub fn switch(self) -> Result<bool> {
        match self {
            Self::Switch(is_on) => Ok(is_on),
            _ => Err(wrong_type("True or False")),
        }
    }

    pub(super) fn text(self) -> Result<&'a str> {
        match self {
            Self::Word(text) | Self::Text(text) => Ok(text),
            _ => Err(wrong_type("a string")),
        }
    }

    /// As the name of one of the variants of `T`.
    pub fn choice<T: ValueEnum>(self) -> Result<T> {
        T::from_str(self.text()?, false).map_err(|_| {
            let quoted = choices::<T>().into_iter();
            let quoted: Vec<String> = quoted.map(|c| format!("'{}'", c.get_name())).collect();
            Refusal::Value(format!("one of {}", quoted.join(", ")))
        })
    }

    /// As `skip` or a weight.
    pub fn missing_weight(self) -> Result<MissingWeight> {
        const WANTED: &str = "'skip' or a finite number of at least 0";
        let weight = match self {
            Self::Word(text) | Self::Text(text) if text.eq_ignore_ascii_case("skip") => {
                return Ok(MissingWeight::Skip);
            }
            Self::Word(word) => parse_weight(word.as_bytes()).ok(),
            Self::Text(_) => None,
            _ => (Weight::new(self.real().map_err(|_| wrong_type(WANTED))?).ok()).map(Weight::get),
        };
        (weight.map(MissingWeight::Use)).ok_or_else(|| wrong_value(WANTED))
    }

    /// A number of edges or a percentage. Python may also give a share as a fraction.
    pub(super) fn budget(self) -> Result<Goal> {
        let is_typed = matches!(self, Self::Word(_));
        let wanted = match is_typed {
            true => "a whole number of edges, or a share such as 20%",
            false => "a number of edges, or a share such as 0.2 or '20%'",
        };
        let goal = match self.parsed() {
            Self::Whole(edges) => edges.try_into().ok().map(Goal::Keep),
            Self::Real(share @ 0.0..=1.0) if !is_typed => Some(Goal::KeepShare(share)),
            Self::Real(_) => None,
            Self::Text(text) => (text.strip_suffix('%'))
                .and_then(|percent| percent.parse().ok())
                .map(|percent: f64| Goal::KeepShare(percent / 100.0)),
            _ => return Err(wrong_type(wanted)),
        };
        goal.ok_or_else(|| wrong_value(wanted))
    }

    pub(super) fn trials(self) -> Result<Trials> {
        const WANTED: &str = "'auto' or a whole number from 1 to 64";
        match self.parsed() {
            Self::Text("auto") => Ok(Trials::Auto),
            Self::Whole(_) => (self.whole().map(Trials::Count)).map_err(|_| wrong_value(WANTED)),
            _ => Err(wrong_type(WANTED)),
        }
    }

    pub(super) fn delimiter(self) -> Result<char> {
        match self.text()?.to_lowercase().as_str() {
            "tab" | "\\t" => Ok('\t'),
            "space" => Ok(' '),
            "comma" => Ok(','),
            "semicolon" => Ok(';'),
            _ => (self.text()?.parse())
                .map_err(|_| wrong_value("one character, or 'tab' or 'space'")),
        }
    }

    /// Bytes. A word may have K, M, G or T for their powers of 1024.
    pub(super) fn size(self) -> Result<u64> {
        let Self::Word(word) = self else {
            return self.whole();
        };
        let upper = word.to_uppercase();
        let number = upper.trim_end_matches(char::is_alphabetic);
        let unit = (upper[number.len()..].trim_end_matches('B')).trim_end_matches('I');
        let power = ["", "K", "M", "G", "T"].iter().position(|&u| u == unit);
        match (number.trim().parse::<f64>(), power) {
            (Ok(number @ 0.0..), Some(power)) => Ok((number * 1024f64.powi(power as i32)) as u64),
            _ => Err(wrong_value("a size such as 500M or 4G")),
        }
    }
}

pub(crate) fn choices<T: ValueEnum>() -> Vec<PossibleValue> {
    let variants = T::value_variants().iter();
    variants.filter_map(T::to_possible_value).collect()
}
