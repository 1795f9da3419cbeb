//! Which file of an archive, or which sheet of a workbook, holds the graph.

use std::path::Path;

use super::format::named;
use super::names::is_in;
use super::verdict::Verdict::{self, Likely, Sure, Unsure};
use crate::io::bytes::encoding::quote;
use crate::io::bytes::listing::vertex_path;
use crate::io::format::extension;

/// How the names of notes start. So may a graph's, as `citation_edges.csv` does.
const NOTES: &str = "_ readme license licence copying citation";
/// How the names of KONECT's files about a network start.
const KONECT_NOTES: &str = "readme. meta. ent. rel.";
const NOTE_EXTENSIONS: &str = "md html htm pdf png jpg bib rst properties";
/// The most members that a message lists.
const LISTED: usize = 20;

type Sign<'a> = &'a dyn Fn(&str) -> bool;

fn file_name(member: &str) -> String {
    member.rsplit('/').next().unwrap_or(member).to_lowercase()
}

fn starts_as(member: &str, starts: &str) -> bool {
    starts
        .split(' ')
        .any(|start| file_name(member).starts_with(start))
}

/// The index of the graph among the `members` of the archive at `path`.
pub(crate) fn of_archive(path: &Path, members: &[String], given: Option<&str>) -> Verdict<usize> {
    let stem = |name: &str| file_name(name).split('.').next().unwrap_or("").to_owned();
    let companions = members
        .iter()
        .filter_map(|name| vertex_path(Path::new(name)));
    let companions = Vec::from_iter(companions.take(LISTED));
    let is_konect = |member: &str| file_name(member).starts_with("out.");
    let has_format =
        |member: &str| !matches!(named(Path::new(member)), Ok(None)) || is_konect(member);
    let has_konect = members.iter().any(|member| is_konect(member));
    let is_note = |member: &str| {
        let is_text =
            !has_format(member) || extension(Path::new(member)).is_some_and(|end| end == "txt");
        // Citations are also among the commonest graphs.
        let may_be_graph = has_edges(member) || has_format(member) && starts_as(member, "citation");
        starts_as(member, ".")
            || stem(member) == "readme"
            || starts_as(member, KONECT_NOTES) && (has_konect || !has_format(member))
            || starts_as(member, NOTES) && is_text && !may_be_graph
    };
    let is_data = |member: &str| {
        !(is_note(member)
            || member.starts_with("__MACOSX/")
            || extension(Path::new(member)).is_some_and(|end| is_in(&end, NOTE_EXTENSIONS))
            || companions.iter().any(|path| path == Path::new(member)))
    };
    let is_no_credit = |member: &str| has_format(member) && file_name(member) != "citation.txt";
    // SuiteSparse names the matrix as its folder, and the vectors beside it otherwise.
    let is_main = |member: &str| {
        let folder = member.rsplit('/').nth(1).map(str::to_lowercase);
        let folder = folder.unwrap_or_else(|| stem(&path.to_string_lossy()));
        has_format(member) && (stem(member) == folder || is_konect(member))
    };
    let signs: [Sign<'_>; 3] = [&is_main, &has_edges, &is_no_credit];
    choose("file", members, given, &is_data, &signs)
}

pub(crate) fn of_workbook(sheets: &[String], given: Option<&str>) -> Verdict<usize> {
    choose("sheet", sheets, given, &|_| true, &[&has_edges])
}

fn has_edges(member: &str) -> bool {
    let name = file_name(member);
    (name.contains("edge") || name.contains("link")) && !name.contains("label")
}

/// The only member that `is_data`, or else the only one with the first of the `signs` that any has.
fn choose(
    what: &str,
    members: &[String],
    given: Option<&str>,
    is_data: Sign<'_>,
    signs: &[Sign<'_>],
) -> Verdict<usize> {
    let those =
        |keep: Sign<'_>| Vec::from_iter((0..members.len()).filter(|&at| keep(&members[at])));
    let data = those(is_data);
    let question = if let Some(given) = given {
        let exact = those(&|member| member == given);
        let named = those(&|member| file_name(member) == given.to_lowercase());
        if let (&[only], _) | ([], &[only]) = (&exact[..], &named[..]) {
            return Sure(only);
        }
        format!("‹member {given}›: there is no one {what} of that name")
    } else {
        let mut signed = signs
            .iter()
            .map(|sign| those(&|name| is_data(name) && sign(name)));
        match (&data[..], signed.find(|found| !found.is_empty()).as_deref()) {
            ([], _) => format!("it has no {what} that could hold a graph"),
            (&[only], _) => return Sure(only),
            (_, Some(&[best])) => {
                let (name, count) = (quote(members[best].as_bytes()), data.len());
                let notice =
                    format!("of {count} {what}s, {name} is read; ‹member› chooses another");
                return Likely(best, notice);
            }
            _ => format!("it is unclear which {what} holds the graph; name one with ‹member›"),
        }
    };
    let shown = |at: usize| members[at].replace(char::is_control, "?");
    let candidate = |&at: &usize| format!("‹member {}›", shown(at));
    Unsure(question, data.iter().take(LISTED).map(candidate).collect())
}
