//! Which file of an archive, or which sheet of a workbook, holds the graph.

use std::path::Path;

use super::format::named;
use super::verdict::{Candidate, Verdict};
use crate::io::bytes::encoding::quote;
use crate::io::bytes::listing::vertex_path;
use crate::io::format::extension;

/// How the names of notes start, and those of KONECT's files about a network.
const NOTES: [&str; 10] = [
    ".", "_", "readme", "license", "licence", "copying", "citation", "meta.", "ent.", "rel.",
];
const NOTE_EXTENSIONS: [&str; 9] = [
    "md",
    "html",
    "htm",
    "pdf",
    "png",
    "jpg",
    "bib",
    "rst",
    "properties",
];
/// The most members that a message lists.
const LISTED: usize = 20;

fn file_name(member: &str) -> String {
    member.rsplit('/').next().unwrap_or(member).to_lowercase()
}

/// The index of the graph among the `members` of the archive at `path`.
pub(crate) fn of_archive(path: &Path, members: &[String], given: Option<&str>) -> Verdict<usize> {
    let stem = |name: &str| file_name(name).split('.').next().unwrap_or("").to_owned();
    let is_note = |member: &str| {
        NOTES
            .iter()
            .any(|start| file_name(member).starts_with(start))
            || member.starts_with("__MACOSX/")
            || NOTE_EXTENSIONS.contains(&extension(Path::new(member)).unwrap_or_default().as_str())
    };
    let companions: Vec<_> = members
        .iter()
        .filter_map(|member| vertex_path(Path::new(member)))
        .take(LISTED)
        .collect();
    let is_data =
        |member: &str| !is_note(member) && !companions.iter().any(|path| path == Path::new(member));
    let has_format = |member: &str| {
        !matches!(named(Path::new(member)), Ok(None)) || file_name(member).starts_with("out.")
    };
    // SuiteSparse names the matrix as its folder, and the vectors beside it otherwise.
    let is_main = |member: &str| {
        let folder = member
            .rsplit('/')
            .nth(1)
            .map_or(stem(&path.to_string_lossy()), str::to_lowercase);
        has_format(member) && (stem(member) == folder || file_name(member).starts_with("out."))
    };
    choose(
        "file",
        members,
        given,
        &is_data,
        &[&is_main, &has_edges, &has_format],
    )
}

pub(crate) fn of_workbook(sheets: &[String], given: Option<&str>) -> Verdict<usize> {
    choose("sheet", sheets, given, &|_| true, &[&has_edges])
}

fn has_edges(member: &str) -> bool {
    ["edge", "link"]
        .iter()
        .any(|word| file_name(member).contains(word))
        && !file_name(member).contains("label")
}

/// The only member that `is_data`, or else the only one with the first of the `signs` that any has.
fn choose(
    what: &str,
    members: &[String],
    given: Option<&str>,
    is_data: &dyn Fn(&str) -> bool,
    signs: &[&dyn Fn(&str) -> bool],
) -> Verdict<usize> {
    let those = |keep: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..members.len())
            .filter(|&at| keep(&members[at]))
            .collect()
    };
    let data = those(is_data);
    let (question, found) = match given {
        Some(given) => {
            let exact = Some(those(&|member| member == given)).filter(|found| !found.is_empty());
            let found =
                exact.unwrap_or_else(|| those(&|member| file_name(member) == given.to_lowercase()));
            (
                format!("‹member {given}›: there is no one {what} of that name"),
                found,
            )
        }
        None if data.is_empty() => (
            format!("it has no {what} that could hold a graph"),
            Vec::new(),
        ),
        None => (
            format!("it is unclear which {what} holds the graph; name one with ‹member›"),
            data.clone(),
        ),
    };
    let mut signed = signs
        .iter()
        .map(|sign| those(&|member| is_data(member) && sign(member)));
    match (
        &found[..],
        signed.find(|found| !found.is_empty()).as_deref(),
    ) {
        (&[only], _) => Verdict::Sure(only),
        (_, Some(&[best])) if given.is_none() => {
            let (name, count) = (quote(members[best].as_bytes()), data.len());
            Verdict::Likely(
                best,
                format!("of {count} {what}s, {name} is read; ‹member› chooses another"),
            )
        }
        _ => {
            let candidate = |&at: &usize| Candidate {
                settings: format!("‹member {}›", members[at].escape_debug()),
                shown: String::new(),
            };
            Verdict::Unsure(question, data.iter().take(LISTED).map(candidate).collect())
        }
    }
}
