//! The format that the output gets, and whether it can hold the graph.

use std::path::Path;

use super::input::Input;
use crate::error::{Error, Result};
use crate::io::bytes::encoding::quote;
use crate::io::bytes::output::{Output, file_path};
use crate::io::format::{Format, check_extension, extension};
use crate::io::options::WriteOptions;
use crate::io::rows::document::draft::GROWTH;
use crate::io::rows::file_shape::Shape;

impl Input {
    /// Fails if the output could not be written, so that no build is wasted.
    pub fn check_output(&self, options: &WriteOptions) -> Result<()> {
        if let Some(part) = self.parts.values().next() {
            self.output_format(&part.shape, options)?;
        }
        match file_path(options.path.as_deref()) {
            None if options.parts => {
                Err(Error::options("‹parts› needs ‹output› to name the files"))
            }
            Some(path) if options.parts || self.placement.process == 0 => Output::check(path),
            _ => Ok(()),
        }
    }

    /// The input's format, unless a flag names another, or an extension unlike the input's does.
    pub(super) fn output_format(&self, shape: &Shape, options: &WriteOptions) -> Result<Format> {
        let own_path = self
            .parts
            .get(&0)
            .map_or(Path::new(&self.names[0]), |part| &part.path);
        let is_rewritten = shape.format.for_output() != shape.format;
        let is_new = |path: &&Path| is_rewritten || extension(path) != extension(own_path);
        let path = file_path(options.path.as_deref()).filter(is_new);
        let is_xml = |path: &&Path| {
            matches!(shape.format, Format::GraphMl | Format::Gexf)
                && extension(path).is_some_and(|end| end == "xml")
        };
        path.filter(|path| options.format.is_none() && !is_xml(path))
            .map_or(Ok(()), check_extension)?;
        let named = path.and_then(Format::of_path);
        // KONECT is an edge list, whose header says how to read it.
        let named =
            named.filter(|&named| (shape.format, named) != (Format::Konect, Format::EdgeList));
        let has_room = |format: Format| {
            !options.distortion
                || format.has_columns()
                || format.has_attributes()
                || format == Format::EdgeList
        };
        let own = match shape.format.for_output() {
            _ if shape.needs_quotes => Format::Csv,
            own if has_room(own) => own,
            _ => Format::EdgeList,
        };
        let format = options.format.or(named).unwrap_or(own);
        if format != shape.format || !shape.can_copy || options.distortion {
            self.check_conversion(shape, format)?;
        }
        let by_extension = file_path(options.path.as_deref()).and_then(Format::of_path);
        if let Some(format) = options
            .format
            .or(by_extension)
            .filter(|&format| !has_room(format))
        {
            return Err(Error::options(format!(
                "{} has no room for the columns of ‹distortion›; write CSV, Parquet, GraphML, GML or an edge list",
                format.title()
            )));
        }
        if shape.format != format {
            format.check_direction(self.direction())?;
        }
        if options.parts
            && !(format.is_divisible() && (format != Format::Konect || format == shape.format))
        {
            return Err(Error::options(format!(
                "‹parts› cannot split {}; write an edge list, CSV or Parquet",
                format.title()
            )));
        }
        Ok(format)
    }

    fn check_conversion(&self, shape: &Shape, format: Format) -> Result<()> {
        format.check_written(shape.columns.weighted)?;
        let lists_vertices =
            format.has_attributes() || matches!(format, Format::Pajek | Format::AdjacencyList);
        if let Some(twins) = shape.twins.as_ref().filter(|_| !lists_vertices) {
            let [first, second] = [0, 1].map(|twin| quote(twins[twin].as_bytes()));
            return Err(Error::input(format!(
                "{} cannot tell the vertices {first} and {second} apart; write GraphML, GEXF, GML or JSON instead",
                format.title()
            )));
        }
        let (bytes, text) = shape.table_bytes;
        (self.options.size_limit.check(
            "as a table with all its empty cells, it takes",
            bytes,
            GROWTH * text,
        ))
        .map_err(|cause| Error::input(format!("{}: {cause}", self.names[0])))
    }
}
