//! How a text file is to be read: the questions about it, in their order.

use super::separator::{of_lists, separator};
use super::shapes::MetisLook;
use super::table::Table;
use super::{format, shapes};
use crate::error::Result;
use crate::io::bytes::binary::unknown;
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::Partition;
use crate::io::format::Format;
use crate::io::formats::matrix::is_row;
use crate::io::formats::phylip::Phylip;
use crate::io::options::ReadOptions;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::head;
use crate::io::rows::lines::sample::Sample;
use crate::io::rows::lines::syntax::Syntax;
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;

pub(crate) enum Layout {
    /// A format that leaves nothing to guess but which attribute is the weight.
    Format(Format),
    /// With its separator.
    Matrix(Option<u8>),
    /// Adjacency lists, with their separator.
    Lists(Option<u8>),
    /// An edge list or CSV, and where its rows start.
    Rows(Box<(Shape, Syntax)>, usize),
}

/// A file to judge.
pub(crate) struct Subject<'a> {
    pub content: &'a Content,
    pub partition: &'a Partition,
    /// The number of its lines that hold cells, if `content` is only its start.
    pub rows: Option<u64>,
    /// Whether all of it is sound as METIS.
    pub is_metis: &'a dyn Fn() -> bool,
}

impl Subject<'_> {
    pub fn layout(&self, options: &ReadOptions, notices: &mut Vec<String>) -> Result<Layout> {
        let content = self.content;
        let refused = |what| unknown(&content.name, what);
        let is_rows = |format| matches!(format, Format::EdgeList | Format::Csv | Format::Tsv);
        // Names that tell little leave it to the rows.
        let is_weak = |format| matches!(format, Format::Konect | Format::Json | Format::Xlsx);
        let (mut named, is_open) = (Format::of_path(&content.path), options.format.is_none());
        let mut found = options
            .format
            .filter(|&f| !is_rows(f) && f != Format::Matrix);
        if is_open {
            found = format::announced(&content.read(0..1 << 16)?).map_err(refused)?;
            if found.is_none() && options.delimiter.is_none() && !options.names_ends() {
                named = format::named(&content.path).map_err(refused)?;
            }
            found = found.or(named.filter(|&format| !is_rows(format) && !is_weak(format)));
        }
        let lists = |head: &[u8], notices: &mut Vec<String>| {
            let separator = of_lists(head, options).settle(notices);
            separator
                .map(Layout::Lists)
                .map_err(|cause| content.error(cause))
        };
        match found {
            Some(Format::AdjacencyList) => return lists(&content.read(0..1 << 16)?, notices),
            Some(format) => return Ok(Layout::Format(format)),
            None => {}
        }
        let head = head::read(content)?;
        content.note_encoding(&head);
        if is_open {
            let names_columns = options.names_ends() || options.weight.is_some();
            if let Some(format) = format::announced(&head).map_err(refused)? {
                return Ok(Layout::Format(format));
            } else if let Some(look) = shapes::metis_look(&head)
                && (look == MetisLook::Ragged || !names_columns && options.header.is_none())
                && (self.is_metis)()
            {
                if look == MetisLook::Ragged {
                    return Ok(Layout::Format(Format::Metis));
                }
                let verdict = shapes::metis_or_edges(named.is_some());
                verdict
                    .settle(notices)
                    .map_err(|cause| content.error(cause))?;
            } else if !names_columns
                && options.delimiter.is_none()
                && format::uncommented(&head, b"#%")
                    .next()
                    .and_then(whole)
                    .is_some()
                && Phylip::read(content)?
                    .is_some_and(|matrix| matrix.outline.lines > 2 && matrix.has_words_for_names())
            {
                notices.push(shapes::AS_MATRIX.to_owned());
                return Ok(Layout::Matrix(None));
            } else if let Some(what) = shapes::foreign(&head) {
                return Err(refused(what));
            } else if shapes::has_lists(&head) && !options.names_ends() {
                let notice =
                    "the file is read as adjacency lists; ‹format edges› reads its rows as edges";
                notices.push(notice.to_owned());
                return lists(&head, notices);
            }
        }
        self.of_rows(&head, named, options, notices)
            .map_err(|cause| content.error(cause))
    }

    fn count_rows(&self, separator: Option<u8>) -> u64 {
        self.rows.unwrap_or_else(|| {
            let mut rows = 0;
            // An error comes up again, in its turn, when the rows are read.
            let _ = self.content.for_lines(0, |_, line| {
                rows += u64::from(is_row(line, separator));
                Ok(true)
            });
            rows
        })
    }

    fn of_rows(
        &self,
        head: &[u8],
        named: Option<Format>,
        options: &ReadOptions,
        notices: &mut Vec<String>,
    ) -> Parsed<Layout> {
        let separator = separator(head, named, options).settle(notices)?;
        let mut sample = Sample::new(head, separator);
        let matrix = |sample: &Sample<'_>, notices: &mut Vec<String>| {
            let verdict = shapes::first_row_of_matrix(sample, options);
            verdict.settle(notices).map(|()| Layout::Matrix(separator))
        };
        if options.format == Some(Format::Matrix) {
            return matrix(&sample, notices);
        }
        let width = sample.usual_width();
        sample.rows.retain(|row| {
            row.cells.len() == width || !matches!(head[row.place.start], b'#' | b'%')
        });
        let count_rows = || self.count_rows(separator);
        if options.delimiter.is_none() && shapes::are_tuples(&sample) {
            return Err("the rows are in parentheses or brackets, which would become parts of names; remove them".to_owned());
        }
        let mut others = Vec::new();
        if let Some(verdict) = shapes::as_matrix(&sample, &count_rows, options, &mut others) {
            verdict.settle(notices)?;
            return matrix(&sample, notices);
        }
        let table = Table {
            sample,
            partition: self.partition,
            options,
            others,
            notices,
        };
        let (shape, syntax, start) = table.layout(&count_rows)?;
        Ok(Layout::Rows(Box::new((shape, syntax)), start))
    }
}
