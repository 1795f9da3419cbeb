//! The options that say how to read a graph.

use clap::ValueEnum;

use super::setting::{Operand, Setting, given, name_of, shown, store};
use super::value::choices;
use crate::graph::edge::Direction;
use crate::graph::transform::Transform;
use crate::io::bytes::limit::SizeLimit;
use crate::io::format::Format;
use crate::io::options::{MissingWeight, ReadOptions};

/// All options of reading.
pub const READING: &[Setting<ReadOptions>] = &[
    Setting {
        name: "format",
        operand: Operand::Choice(choices::<Format>),
        help: "The input's format [default: from its name and content]",
        excludes: &[],
        set: |options, value| store(&mut options.format, value.choice().map(Some)),
        get: |options| options.format.as_ref().map(name_of),
    },
    Setting {
        name: "member",
        operand: Operand::Named("NAME"),
        help: "The file to read within an archive, or the sheet of a workbook",
        excludes: &[],
        set: |options, value| {
            value
                .text()
                .map(|text| options.member = Some(text.to_owned()))
        },
        get: |options| options.member.clone(),
    },
    Setting {
        name: "delimiter",
        operand: Operand::Named("MARK"),
        help: "What separates the fields of a row: a mark such as ';', or tab, or space",
        excludes: &[],
        set: |options, value| store(&mut options.delimiter, value.delimiter().map(Some)),
        get: |options| shown(options.delimiter),
    },
    Setting {
        name: "header",
        operand: Operand::None,
        help: "The first row is a header",
        excludes: &["no-header"],
        set: |options, value| store(&mut options.header, value.switch().map(Some)),
        get: |options| given(options.header == Some(true)),
    },
    Setting {
        name: "no-header",
        operand: Operand::None,
        help: "The first row is an edge",
        excludes: &[],
        set: |options, value| value.switch().map(|is_on| options.header = Some(!is_on)),
        get: |options| given(options.header == Some(false)),
    },
    Setting {
        name: "source",
        operand: Operand::Named("COLUMN"),
        help: "The column of an edge's first end: a name, or a position from 1",
        excludes: &[],
        set: |options, value| {
            value
                .text()
                .map(|text| options.source = Some(text.to_owned()))
        },
        get: |options| options.source.clone(),
    },
    Setting {
        name: "target",
        operand: Operand::Named("COLUMN"),
        help: "The column of an edge's second end",
        excludes: &[],
        set: |options, value| {
            value
                .text()
                .map(|text| options.target = Some(text.to_owned()))
        },
        get: |options| options.target.clone(),
    },
    Setting {
        name: "weight",
        operand: Operand::Named("COLUMN"),
        help: "The column or attribute of the weight",
        excludes: &["unweighted"],
        set: |options, value| {
            value
                .text()
                .map(|text| options.weight = Some(text.to_owned()))
        },
        get: |options| options.weight.clone(),
    },
    Setting {
        name: "unweighted",
        operand: Operand::None,
        help: "Give every edge weight 1",
        excludes: &[],
        set: |options, value| store(&mut options.unweighted, value.switch()),
        get: |options| given(options.unweighted),
    },
    Setting {
        name: "missing-weight",
        operand: Operand::Named("skip|NUMBER"),
        help: "What to do with a row whose weight is empty",
        excludes: &[],
        set: |options, value| {
            store(
                &mut options.missing_weight,
                value.missing_weight().map(Some),
            )
        },
        get: |options| match options.missing_weight? {
            MissingWeight::Skip => Some("skip".to_owned()),
            MissingWeight::Use(weight) => Some(weight.to_string()),
        },
    },
    Setting {
        name: "zeros",
        operand: Operand::Choice(choices::<Zeros>),
        help: "What a 0 off the diagonal of a dense matrix is",
        excludes: &[],
        set: |options, value| {
            options.zeros_as_edges = Some(value.choice::<Zeros>()? == Zeros::Edges);
            Ok(())
        },
        get: |options| match options.zeros_as_edges? {
            true => Some(name_of(&Zeros::Edges)),
            false => Some(name_of(&Zeros::Gaps)),
        },
    },
    Setting {
        name: "size-limit",
        operand: Operand::Named("SIZE"),
        help: "What even a small file may grow to, unpacked, in memory or in the output \
               [default: 256M]",
        excludes: &[],
        set: |options, value| store(&mut options.size_limit, value.size().map(SizeLimit)),
        // It never changes a result, so hosts may differ in it.
        get: |_| None,
    },
    Setting {
        name: "transform",
        operand: Operand::Choice(choices::<Transform>),
        help: "Turn similarities w into lengths; an infinite length is no edge",
        excludes: &["unweighted"],
        set: |options, value| store(&mut options.transform, value.choice().map(Some)),
        get: |options| options.transform.as_ref().map(name_of),
    },
    Setting {
        name: "directed",
        operand: Operand::None,
        help: "An edge leads only from its first end to its second",
        excludes: &[],
        set: |options, value| store(&mut options.direction, value.switch().map(Direction::of)),
        get: |options| given(options.direction.is_directed()),
    },
];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Zeros {
    /// An edge of length 0
    Edges,
    /// No edge
    Gaps,
}
