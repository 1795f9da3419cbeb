//! The flags for reading and writing graphs.

use std::path::PathBuf;

use clap::Args;

use super::terms::{Terms, name_of, term};
use crate::io::format::Format;
use crate::io::options::{MissingWeight, ReadOptions, WriteOptions};
use crate::io::rows::number::parse_weight;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// The input's format [default: from its name and content]
    #[arg(long)]
    format: Option<Format>,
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
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            source: self.source.clone(),
            target: self.target.clone(),
            weight: self.weight.clone(),
            unweighted: self.unweighted,
            missing_weight: self.missing_weight,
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
            term("--source", self.source.as_ref()),
            term("--target", self.target.as_ref()),
            term("--weight", self.weight.as_ref()),
            term("--unweighted", self.unweighted.then_some("given")),
            term("--missing-weight", missing),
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
        }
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
