//! Formats that announce themselves in their first bytes.

use crate::io::bytes::binary::is_parquet;
use crate::io::format::Format;
use crate::io::formats::{gml, metis};
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::number::{real, whole};

/// The format that a file's first bytes announce, or what they are if we do not read it.
pub(crate) fn announced_format(head: &[u8]) -> std::result::Result<Option<Format>, &'static str> {
    if is_parquet(head) {
        return Ok(Some(Format::Parquet));
    }
    let head = head.trim_ascii_start();
    let filled = lines(head)
        .map(|(_, line)| line)
        .filter(|line| !line.is_empty());
    let mut plain = filled
        .clone()
        .filter(|line| !matches!(line[0], b'#' | b'%'));
    let first = plain.clone().next().unwrap_or(b"");
    let opening = |line: &[u8]| -> Vec<Vec<u8>> {
        words(line)
            .take(5)
            .map(<[u8]>::to_ascii_lowercase)
            .collect()
    };
    let comment = head
        .strip_prefix(b"%")
        .map(|rest| opening(rest.strip_prefix(b"%").unwrap_or(rest)));
    let comment = comment
        .and_then(|words| words.into_iter().next())
        .unwrap_or_default();
    let problem = plain
        .find(|line| line[0] != b'c')
        .map(opening)
        .unwrap_or_default();
    let start = opening(first);
    let start: Vec<&[u8]> = start.iter().map(Vec::as_slice).collect();
    let has = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    Ok(Some(match start[..] {
        _ if comment == b"matrixmarket" => Format::MatrixMarket,
        _ if matches!(&comment[..], b"sym" | b"asym" | b"bip") => Format::Konect,
        _ if head.starts_with(b"<") && (has("<graphml") || has(":graphml")) => Format::GraphMl,
        [b"33d32945", ..] | [b"section", b"comment" | b"graph"] => Format::SteinLib,
        [b"*vertices" | b"*network", ..] => Format::Pajek,
        _ if is_problem_line(&problem) => Format::Dimacs,
        _ if gml::announces(head) => Format::Gml,
        [
            [b'<', b'?' | b'!', ..] | b"<html>" | b"<html" | b"<gexf",
            ..,
        ] => {
            return Err("XML or HTML, but not GraphML");
        }
        [b"{" | b"[" | [b'{' | b'[', b'"' | b'{' | b'[', ..], ..] => return Err("JSON"),
        [b"digraph" | b"graph" | b"strict", ..] if first.contains(&b'{') => {
            return Err("a Graphviz file");
        }
        [b"version", _] if has("git-lfs") => return Err("a Git LFS pointer, not the data"),
        _ => return Ok(None),
    }))
}

fn is_problem_line(words: &[Vec<u8>]) -> bool {
    matches!(words, [p, kind, vertices, edges]
        if p == b"p" && kind.len() > 1 && kind.iter().all(u8::is_ascii_alphabetic)
            && whole(vertices).is_some() && whole(edges).is_some())
}

/// Whether a file with no telling name is worth trying as METIS: no edge list is so ragged.
pub(crate) fn may_be_metis(head: &[u8]) -> bool {
    let mut rows = lines(head)
        .map(|(_, line)| line)
        .filter(|line| !matches!(line, [] | [b'%', ..]));
    let Some(first) = rows.next().filter(|line| metis::is_header(line)) else {
        return false;
    };
    let mut widths = rows
        .take(1000)
        .map(|line| words(line).map(real).try_fold(0, |n, x| x.and(Some(n + 1))));
    widths.any(|width| {
        width.is_some_and(|n: usize| n != words(first).count() && !(2..=3).contains(&n))
    })
}
