//! The flags for reading and writing graphs.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::terms::{Terms, name_of, term};
use crate::error::Error;
use crate::graph::edge::Direction;
use crate::graph::transform::Transform;
use crate::io::bytes::limit::SizeLimit;
use crate::io::bytes::output::{Output, file_path};
use crate::io::format::Format;
use crate::io::options::{MissingWeight, ReadOptions, WriteOptions};
use crate::io::parallel::stripe_owners::Placement;
use crate::io::rows::number::parse_weight;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// The input's format [default: from its name and content]
    #[arg(long)]
    format: Option<Format>,
    /// The file to read within an archive, or the sheet of a workbook
    #[arg(long, value_name = "NAME")]
    member: Option<String>,
    /// What separates the fields of a row: a mark such as ';', or tab, or space
    #[arg(long, value_name = "MARK", value_parser = parse_delimiter)]
    delimiter: Option<char>,
    /// The first row is a header
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is an edge
    #[arg(long)]
    no_header: bool,
    /// The column of an edge's first end: a name, or a position from 1
    #[arg(long, value_name = "COLUMN")]
    source: Option<String>,
    /// The column of an edge's second end
    #[arg(long, value_name = "COLUMN")]
    target: Option<String>,
    /// The column or attribute of the weight
    #[arg(long, value_name = "COLUMN", conflicts_with = "unweighted")]
    weight: Option<String>,
    /// Give every edge weight 1
    #[arg(long)]
    pub unweighted: bool,
    /// What to do with a row whose weight is empty
    #[arg(long, value_name = "skip|NUMBER", allow_negative_numbers = true, value_parser = parse_missing_weight)]
    missing_weight: Option<MissingWeight>,
    /// What a 0 off the diagonal of a dense matrix is
    #[arg(long)]
    zeros: Option<Zeros>,
    /// What even a small file may grow to, unpacked, in memory or in the output [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    size_limit: Option<u64>,
    /// Turn similarities w into lengths; an infinite length is no edge
    #[arg(long, conflicts_with = "unweighted")]
    transform: Option<Transform>,
    /// An edge leads only from its first end to its second
    #[arg(long)]
    pub directed: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Zeros {
    /// An edge of length 0
    Edges,
    /// No edge
    Gaps,
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            member: self.member.clone(),
            delimiter: self.delimiter,
            header: (self.header || self.no_header).then_some(self.header),
            zeros_as_edges: self.zeros.map(|zeros| zeros == Zeros::Edges),
            size_limit: self.size_limit.map(SizeLimit).unwrap_or_default(),
            source: self.source.clone(),
            target: self.target.clone(),
            weight: self.weight.clone(),
            unweighted: self.unweighted,
            missing_weight: self.missing_weight,
            transform: self.transform,
            direction: Direction::of(self.directed),
            ..ReadOptions::default()
        }
    }

    pub fn terms(&self) -> Terms {
        let missing = self.missing_weight.map(|missing| match missing {
            MissingWeight::Skip => "skip".to_owned(),
            MissingWeight::Use(weight) => weight.to_string(),
        });
        vec![
            term("--format", self.format.as_ref().map(name_of)),
            term("--member", self.member.as_ref()),
            term("--delimiter", self.delimiter),
            term("--header", self.header.then_some("given")),
            term("--no-header", self.no_header.then_some("given")),
            term("--zeros", self.zeros.as_ref().map(name_of)),
            term("--source", self.source.as_ref()),
            term("--target", self.target.as_ref()),
            term("--weight", self.weight.as_ref()),
            term("--unweighted", self.unweighted.then_some("given")),
            term("--missing-weight", missing),
            term("--transform", self.transform.as_ref().map(name_of)),
            term("--directed", self.directed.then_some("given")),
        ]
    }
}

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

impl DetourArgs {
    /// Fails if the detours could not be written beside the `graph`, if that is written.
    pub fn check(&self, graph: Option<&WriteOptions>, placement: Placement) -> Result<(), Error> {
        let Some(path) = self.detours.as_deref().filter(|_| placement.process == 0) else {
            return Ok(());
        };
        let place =
            |path: Option<&Path>| file_path(path).map(|path| std::path::absolute(path).ok());
        if graph.is_some_and(|graph| place(graph.path.as_deref()) == place(Some(path))) {
            return Err(Error::options(
                "the graph and its detours cannot go to the same place",
            ));
        }
        file_path(Some(path)).map_or(Ok(()), Output::check)
    }

    pub fn terms(&self) -> Terms {
        vec![term("--detours", self.detours.as_ref().map(|_| "given"))]
    }
}

fn parse_missing_weight(text: &str) -> Result<MissingWeight, String> {
    if text.eq_ignore_ascii_case("skip") {
        return Ok(MissingWeight::Skip);
    }
    parse_weight(text.as_bytes())
        .map(MissingWeight::Use)
        .map_err(|cause| format!("{cause}; give `skip` or a number"))
}

fn parse_delimiter(text: &str) -> Result<char, String> {
    match text.to_lowercase().as_str() {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        _ => text
            .parse()
            .map_err(|_| "give one character, or `tab` or `space`".to_owned()),
    }
}

/// Bytes, or a number with K, M, G or T for their powers of 1024.
fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let number = upper.trim_end_matches(char::is_alphabetic);
    let unit = upper[number.len()..]
        .trim_end_matches('B')
        .trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit);
    match number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| *number >= 0.0)
        .zip(power)
    {
        Some((number, power)) => Ok((number * 1024f64.powi(power as i32)) as u64),
        None => Err("give a size such as 500M or 4G".to_owned()),
    }
}
