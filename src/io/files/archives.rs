//! Opening the graph within a zip or tar archive, or within a workbook.

use std::path::Path;

use super::input_file::Part;
use crate::error::Result;
use crate::io::bytes::archive::Archive;
use crate::io::bytes::binary::{Container, unknown};
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::vertex_path;
use crate::io::bytes::unpack::Opener;
use crate::io::detect::member;
use crate::io::format::Format;
use crate::io::options::ReadOptions;

/// The member that every xlsx workbook has.
const WORKBOOK: &str = "xl/workbook.xml";

/// Opens what is no archive.
type OpenPlain<'a, T> = &'a dyn Fn(Content, &ReadOptions) -> Result<T>;

/// An open file that was found in an archive: a graph, or a table of points.
pub(crate) trait Member {
    fn notices(&mut self) -> &mut Vec<String>;

    /// Notes that it was read as CSV, but is a sheet of this workbook.
    fn mark_as_sheet(&mut self, workbook: &Path);
}

impl Member for Part {
    fn notices(&mut self) -> &mut Vec<String> {
        &mut self.shape.notices
    }

    fn mark_as_sheet(&mut self, workbook: &Path) {
        if self.shape.format == Format::Csv {
            (self.shape.format, self.shape.can_copy) = (Format::Xlsx, false);
        } else {
            self.wrappers.push("xlsx");
        }
        self.path = workbook.to_owned();
    }
}

/// The graph, and Graphalytics' list of vertices if it is beside it.
pub(crate) fn open<T: Member>(
    opener: &mut Opener,
    content: Content,
    kind: Container,
    options: &ReadOptions,
    open_plain: OpenPlain<'_, T>,
) -> Result<(T, Option<Content>)> {
    let mut archive = Archive::open(&content, kind)?;
    let has = |name: &str| archive.members.iter().any(|member| member == name);
    if has(WORKBOOK) {
        Format::Xlsx.check(&content.name)?;
        #[cfg(feature = "io-xlsx")]
        return Ok((
            open_workbook(&content, &mut archive, options, open_plain)?,
            None,
        ));
    } else if has("xl/workbook.bin") || has("mimetype") && has("content.xml") {
        return Err(unknown(&content.name, "an xlsb or OpenDocument (ods) file"));
    }
    let mut notices = Vec::new();
    let chosen = member::of_archive(&content.path, &archive.members, options.member.as_deref());
    let chosen = chosen
        .settle(&mut notices)
        .map_err(|cause| content.error(cause))?;
    let vertices = vertex_path(Path::new(&archive.members[chosen]));
    let vertices = vertices.and_then(|path| {
        archive
            .members
            .iter()
            .position(|member| Path::new(member) == path)
    });
    let mut extract = |member: usize| {
        let (name, place) = (archive.members[member].clone(), archive.place(member));
        opener.extract((&content, kind), &name, place, archive.reader(member)?)
    };
    let (inner, vertices) = (extract(chosen)?, vertices.map(&mut extract).transpose()?);
    let mut part = open_plain(inner, options)?;
    part.notices().splice(..0, notices);
    Ok((part, vertices))
}

#[cfg(feature = "io-xlsx")]
fn open_workbook<T: Member>(
    content: &Content,
    archive: &mut Archive<'_>,
    options: &ReadOptions,
    open_plain: OpenPlain<'_, T>,
) -> Result<T> {
    use crate::io::formats::xlsx::Workbook;

    // The workbook's reader holds whole members in memory.
    archive.check_size(options.size_limit)?;
    let settings = archive.members.iter().position(|member| member == WORKBOOK);
    let settings = archive.reader(settings.expect("that member makes it a workbook"))?;
    let (mut book, mut notices) = (Workbook::open(content, settings)?, Vec::new());
    let sheets = book.sheets(options.member.is_some())?;
    let chosen = member::of_workbook(&sheets, options.member.as_deref()).settle(&mut notices);
    let sheet = &sheets[chosen.map_err(|cause| content.error(cause))?];
    let csv = Content::from_bytes(
        &format!("{}, sheet {sheet}", content.name),
        book.csv(sheet, options.size_limit, &mut notices)?,
    );
    let as_csv = ReadOptions {
        format: options
            .format
            .filter(|format| matches!(format, Format::Matrix | Format::AdjacencyList)),
        delimiter: Some(','),
        ..options.clone()
    };
    let mut part = open_plain(csv, &as_csv)?;
    part.mark_as_sheet(&content.path);
    part.notices().splice(..0, notices);
    Ok(part)
}
