//! A document while it is being read.

use std::fmt::Display;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::records::Records;
use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::limit::SizeLimit;
use crate::io::options::ReadOptions;
use crate::io::rows::gathered::{distinct_name, plain};
use crate::io::rows::record::Parsed;

/// The most levels of nesting.
pub(crate) const DEEPEST: usize = 256;
/// No honest text takes more than this many times its size as records.
pub(crate) const GROWTH: u64 = 32;

/// How a file with only some of the edges is made.
#[derive(Clone, PartialEq)]
pub(crate) enum Copying {
    /// It is written anew.
    No,
    /// It is the text without the others' spans, and without this part before them.
    Without(Range<usize>),
    /// It has their spans, with commas between, in place of this part of the text.
    Listed(Range<usize>),
}

pub(crate) struct Draft<'a> {
    name: &'a str,
    pub(super) text: &'a str,
    limit: SizeLimit,
    /// Column 0 is the id.
    pub vertices: Records,
    /// Columns 0 and 1 are the ends.
    pub edges: Records,
    /// The text of each edge, in order.
    pub spans: Vec<Range<usize>>,
    pub copying: Copying,
    pub is_directed: bool,
    /// Whether each edge has a direction, in a file that may have both kinds. Else [`Self::is_directed`] says.
    pub arcs: Vec<bool>,
    pub numbered: Option<u64>,
    /// What was subtracted from the file's numbers.
    pub shift: u64,
    /// An edge without the attribute `weight` has 1 there.
    pub has_unit_weights: bool,
    /// The edges' columns have names of the file's own.
    pub has_attributes: bool,
    pub notices: Vec<String>,
}

impl<'a> Draft<'a> {
    pub fn new(content: &'a Content, text: &'a str, options: &ReadOptions) -> Self {
        Self {
            name: &content.name,
            text,
            vertices: Records::new(&["id"]),
            edges: Records::new(&["source", "target"]),
            spans: Vec::new(),
            copying: Copying::No,
            limit: options.size_limit,
            shift: 0,
            has_unit_weights: false,
            is_directed: false,
            arcs: Vec::new(),
            numbered: None,
            has_attributes: false,
            notices: Vec::new(),
        }
    }

    /// An error in the line that holds the place `at` of the text.
    pub fn error(&self, at: usize, cause: impl Display) -> Error {
        let before = &self.text.as_bytes()[..at.min(self.text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        Error::input(format!("{}, line {line}: {cause}", self.name))
    }

    /// Adds an edge with the attributes that were set for it.
    pub fn add_edge(
        &mut self,
        source: &str,
        target: &str,
        weight: Option<&str>,
        span: Range<usize>,
    ) {
        self.edges.set(0, source);
        self.edges.set(1, target);
        if let Some(weight) = weight {
            // One more kind of attribute than the limit does no harm.
            let _ = self.edges.set_attribute("weight", weight, None);
        }
        self.edges.end_record();
        self.spans.push(span);
    }

    /// Fails if defaults have made the attributes far larger than the text.
    pub fn check_size(&self) -> Parsed<()> {
        let (bytes, text) = (
            self.vertices.bytes + self.edges.bytes,
            self.text.len() as u64,
        );
        self.limit.check(
            "with their defaults, the attributes take",
            bytes,
            GROWTH * text,
        )
    }

    /// The ids of the vertices, unless two have the same.
    pub fn distinct_ids(&self) -> Result<HashSet<&str>> {
        let mut ids = HashSet::default();
        match self.ids().find(|&id| !ids.insert(id)) {
            Some(id) => Err(Error::input(format!(
                "{}: two nodes have the id {}{}",
                self.name,
                quote(id.as_bytes()),
                match self
                    .vertices
                    .padded
                    .counts()
                    .any(|(name, _)| name == id.as_bytes())
                {
                    true => ", once the blanks around it are trimmed",
                    false => "",
                }
            ))),
            None => Ok(ids),
        }
    }

    /// The first edge with an end that is not among `ids`, as an error.
    pub fn check_ends(&self, ids: &HashSet<&str>) -> Result<()> {
        for (edge, span) in self.spans.iter().enumerate() {
            let mut ends = (0..2).map(|end| self.edges.get(edge, end));
            if let Some(id) = ends.find(|id| !id.is_empty() && !ids.contains(id)) {
                return Err(self.error(
                    span.end,
                    format!("no node has the id {}", quote(id.as_bytes())),
                ));
            }
        }
        Ok(())
    }

    fn ids(&self) -> impl Iterator<Item = &str> {
        (0..self.vertices.len()).map(|vertex| self.vertices.get(vertex, 0))
    }

    /// Two vertices such as `1` and `1.0`.
    pub(super) fn twins(&self) -> Option<[String; 2]> {
        self.ids().find(|id| plain(id) != *id)?;
        let mut spellings = HashMap::default();
        self.ids().find_map(|id| {
            let first = *spellings.entry(plain(id)).or_insert(id);
            (first != id).then(|| [first, id].map(str::to_owned))
        })
    }

    /// Renames the attributes of edges that would be taken for the ends' columns.
    pub fn rename_clashes(&mut self) {
        let mut taken = self
            .edges
            .columns
            .iter()
            .map(|column| column.name.clone())
            .collect();
        for (index, column) in self.edges.columns.iter_mut().enumerate().skip(2) {
            let letters = column
                .name
                .trim_matches(|letter: char| !letter.is_alphanumeric());
            if ["source", "target"]
                .iter()
                .any(|end| letters.eq_ignore_ascii_case(end))
            {
                column.name = distinct_name(&column.name, index, &mut taken);
            }
        }
    }

    /// Widens a span over the blanks before it, so that its removal leaves no gap. It takes a line
    /// end only if another follows, lest the rest of its line join a comment.
    pub fn with_indent(&self, span: Range<usize>) -> Range<usize> {
        let after = &self.text[span.end..];
        let blanks: &[char] = match after.trim_start_matches([' ', '\t']).chars().next() {
            None | Some('\n') => &[' ', '\t', '\n'],
            _ if after.starts_with([' ', '\t']) => &[' ', '\t'],
            _ => &[],
        };
        self.text[..span.start].trim_end_matches(blanks).len()..span.end
    }

    /// Takes the ends of edges for places among the vertices.
    pub fn name_ends_by_place(&mut self) {
        (self.edges).rename(2, None, |end| Some(self.vertices.get(end.parse().ok()?, 0)));
    }

    /// Names the vertices by their `label`s, if each has its own and the user did not ask for ids.
    pub fn name_by_labels(&mut self, options: &ReadOptions) {
        let wants_ids =
            (options.source.as_ref()).is_some_and(|name| name.eq_ignore_ascii_case("id"));
        let (Some(label), false) = (self.vertices.column("label"), wants_ids) else {
            return;
        };
        let count = self.vertices.len();
        let cell = |vertex, column| self.vertices.get(vertex, column).to_owned();
        let names: HashMap<String, String> = (0..count)
            .map(|vertex| (cell(vertex, 0), cell(vertex, label)))
            .collect();
        let distinct: HashSet<&String> = names.values().filter(|name| !name.is_empty()).collect();
        if distinct.len() < count || self.numbered.is_some_and(|all| all != count as u64) {
            let notice = "some labels are missing or repeated, so vertices go by their ids";
            return self.notices.push(notice.to_owned());
        }
        let name = |id: &str| names.get(id).map(String::as_str);
        self.edges.rename(2, None, name);
        self.vertices.rename(1, Some(label as u32), name);
        self.numbered = None;
    }
}
