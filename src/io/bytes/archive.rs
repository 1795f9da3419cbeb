//! The files within a zip or tar archive.

use std::io::{BufReader, Read};
use std::ops::Range;

use zip::ZipArchive;

use super::binary::Container;
use super::content::{BEST_RATIO_IN_MEMORY, Content, Reader};
use super::limit::SizeLimit;
use crate::error::{Error, Result};

pub(crate) struct Archive<'a> {
    content: &'a Content,
    /// The paths of its regular files.
    pub members: Vec<String>,
    index: Index<'a>,
}

enum Index<'a> {
    /// With each member's number among all entries.
    Zip(Box<ZipArchive<BufReader<Reader<'a>>>>, Vec<usize>),
    /// Where each member lies.
    Tar(Vec<Range<u64>>),
}

fn damaged(content: &Content, kind: Container, cause: std::io::Error) -> Error {
    let kind = kind.title();
    content.error(match cause.kind() {
        std::io::ErrorKind::Unsupported => {
            format!("the {kind} archive cannot be read ({cause}); unpack it first")
        }
        _ => format!("the {kind} archive is truncated or damaged ({cause})"),
    })
}

impl<'a> Archive<'a> {
    pub fn open(content: &'a Content, kind: Container) -> Result<Self> {
        let listed = match kind {
            Container::Zip => list_zip(content),
            _ => list_tar(content),
        };
        let (members, index) = listed.map_err(|cause| damaged(content, kind, cause))?;
        Ok(Self {
            content,
            members,
            index,
        })
    }

    /// Where a member lies, if it is stored as it is.
    pub fn place(&self, member: usize) -> Option<Range<u64>> {
        match &self.index {
            Index::Zip(..) => None,
            Index::Tar(places) => Some(places[member].clone()),
        }
    }

    /// Fails if the members together are too large for memory, whatever sizes they claim.
    pub fn check_size(&mut self, limit: SizeLimit) -> Result<()> {
        let (content, mut total) = (self.content, 0);
        let in_proportion = content.packed.saturating_mul(BEST_RATIO_IN_MEMORY);
        for member in 0..self.members.len() {
            let mut reader = self
                .reader(member)?
                .take(limit.0.max(in_proportion).saturating_add(1));
            total += std::io::copy(&mut reader, &mut std::io::sink())
                .map_err(|cause| damaged(content, Container::Zip, cause))?;
            limit
                .check("it unpacks to", total, in_proportion)
                .map_err(|cause| content.error(cause))?;
        }
        Ok(())
    }

    pub fn reader(&mut self, member: usize) -> Result<Box<dyn Read + '_>> {
        match &mut self.index {
            Index::Zip(zip, entries) => match zip.by_index(entries[member]) {
                Ok(file) => Ok(Box::new(file)),
                Err(cause) => Err(self.content.error(format!(
                    "{} cannot be unpacked ({cause}); unzip it first",
                    self.members[member]
                ))),
            },
            Index::Tar(places) => Ok(Box::new(self.content.reader(places[member].clone()))),
        }
    }
}

fn list_zip(content: &Content) -> std::io::Result<(Vec<String>, Index<'_>)> {
    let mut zip = ZipArchive::new(BufReader::new(content.reader(0..content.len())))?;
    let (mut members, mut entries) = (Vec::new(), Vec::new());
    for entry in 0..zip.len() {
        let file = zip.by_index_raw(entry)?;
        if file.is_file() {
            members.push(String::from_utf8_lossy(file.name_raw()).replace('\\', "/"));
            entries.push(entry);
        }
    }
    Ok((members, Index::Zip(Box::new(zip), entries)))
}

fn list_tar(content: &Content) -> std::io::Result<(Vec<String>, Index<'_>)> {
    let (mut members, mut places) = (Vec::new(), Vec::new());
    for entry in tar::Archive::new(content.reader(0..content.len())).entries_with_seek()? {
        let entry = entry?;
        let start = entry.raw_file_position();
        if start.saturating_add(entry.size()) > content.len() {
            return Err(std::io::ErrorKind::UnexpectedEof.into());
        } else if entry.header().entry_type().is_file() {
            let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            members.push(path.trim_start_matches("./").to_owned());
            places.push(start..start + entry.size());
        }
    }
    Ok((members, Index::Tar(places)))
}
