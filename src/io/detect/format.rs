//! The format that a file's first bytes announce, or that its name gives.

use std::path::Path;

use crate::io::bytes::binary::Container;
use crate::io::format::{Format, extension};
use crate::io::formats::{gml, pajek};
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::number::whole;

/// A format, or what the file is if we do not read it.
type Found = Result<Option<Format>, &'static str>;

pub(super) const LGL: &str = "in the Large Graph Layout format (LGL)";
pub(super) const TGF: &str = "in the Trivial Graph Format (TGF)";
const GRAPHVIZ: &str = "a Graphviz (DOT) file";
const DL: &str = "a UCINET DL file";

/// The lines that are not empty, and start with none of the `marks`.
pub(super) fn uncommented<'a>(head: &'a [u8], marks: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let all = lines(head).map(|(_, line)| line);
    all.filter(|line| line.first().is_some_and(|first| !marks.contains(first)))
}

/// The first words of a text, in lower case.
fn opening(text: Option<&[u8]>) -> Vec<Vec<u8>> {
    let first = words(text.unwrap_or_default()).take(9);
    first.map(<[u8]>::to_ascii_lowercase).collect()
}

pub(crate) fn announced(head: &[u8]) -> Found {
    match Container::of(head) {
        Some(Container::Parquet) => return Ok(Some(Format::Parquet)),
        Some(_) => return Err("an archive within an archive"),
        None => {}
    }
    let head = head.trim_ascii_start();
    let plain = || uncommented(head, b"#%");
    let comment = head.strip_prefix(b"%%").or(head.strip_prefix(b"%"));
    let comment = opening(comment).into_iter().next().unwrap_or_default();
    let is_tsplib = |line: &[u8]| {
        line.starts_with(b"EDGE_WEIGHT_TYPE") || line.starts_with(b"EDGE_DATA_FORMAT")
    };
    let start = opening(plain().next());
    let start: Vec<&[u8]> = start.iter().map(Vec::as_slice).collect();
    let has = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    let is_xml = |root: &str| {
        head.starts_with(b"<") && (has(&format!("<{root}")) || has(&format!(":{root}")))
    };
    Ok(Some(match start[..] {
        _ if comment == b"matrixmarket" => Format::MatrixMarket,
        _ if matches!(&comment[..], b"sym" | b"asym" | b"bip") => Format::Konect,
        _ if is_xml("gexf") && !has("<graphml") => Format::Gexf,
        _ if is_xml("graphml") => Format::GraphMl,
        [b"<number", b"of", ..] => Format::Tntp,
        [b"33d32945", ..] | [b"section", b"comment" | b"graph"] => Format::SteinLib,
        [b"*vertices" | b"*network" | b"*partition" | b"*vector", ..] => Format::Pajek,
        _ if is_problem_line(&opening(plain().find(|line| line[0] != b'c'))) => Format::Dimacs,
        _ if plain().take(20).any(is_tsplib) => Format::Tsplib,
        _ if gml::announces(head) => Format::Gml,
        _ if is_xml("gxl") => return Err("a GXL file"),
        _ if is_xml("osm") => return Err("an OpenStreetMap file"),
        _ if head.starts_with(b"<") && has("XGMML") => return Err("an XGMML file"),
        [
            [b'<', b'?' | b'!', ..] | b"<html>" | b"<html" | b"<graph" | b"<graph>",
            ..,
        ] => return Err("XML or HTML, but not GraphML or GEXF"),
        [b"{" | [b'{', b'"', ..], ..] => Format::Json,
        [
            b"[" | [b'[', b'"' | b'{' | b'[', ..] | [b'{', b'{' | b'[' | b'\'', ..],
            ..,
        ] => return Err("JSON, but not node-link JSON"),
        _ if is_graphviz(head) => return Err(GRAPHVIZ),
        [b"dl" | b"dl,"]
        | [
            b"dl" | b"dl,",
            b"n" | b"nr" | [b'n', b'=', ..] | [b'n', b'r', b'=', ..],
            ..,
        ] if has("=") => return Err(DL),
        [b"leda.graph"] => return Err("a LEDA graph"),
        [b"(tlp", ..] => return Err("a Tulip file"),
        [b"*node" | b"*tie", b"data" | b"properties"] => return Err("a Netdraw VNA file"),
        [word, ..] if word.starts_with(b"nodedef>") => return Err("a GUESS GDF file"),
        [word] if word.starts_with(b">>graph6<<") || word.starts_with(b">>sparse6<<") => {
            return Err("a graph6 or sparse6 file");
        }
        _ if pajek::title_lines(head).is_some() => Format::Pajek,
        [b"version", _] if has("git-lfs") => return Err("a Git LFS pointer, not the data"),
        _ => return Ok(None),
    }))
}

/// Whether a file that begins so may have lines of any length.
pub(crate) fn may_be_one_line(head: &[u8]) -> bool {
    matches!(announced(head), Ok(Some(format)) if format.has_attributes() || matches!(format, Format::Pajek))
}

pub(crate) fn named(path: &Path) -> Found {
    match extension(path).unwrap_or_default().as_str() {
        "lgl" => Err(LGL),
        "tgf" => Err(TGF),
        "dot" | "gv" => Err(GRAPHVIZ),
        "dl" => Err(DL),
        "sif" => Err("a Cytoscape SIF file"),
        "g6" | "s6" | "d6" => Err("a graph6 or sparse6 file"),
        "rb" | "hb" | "rua" | "rsa" | "pua" | "psa" => Err("a Harwell-Boeing matrix"),
        _ => Ok(Format::of_path(path)),
    }
}

fn is_problem_line(words: &[Vec<u8>]) -> bool {
    matches!(words, [p, kind, vertices, edges]
        if p == b"p" && kind.len() > 1 && kind.iter().all(u8::is_ascii_alphabetic)
            && whole(vertices).is_some() && whole(edges).is_some())
}

/// Whether `graph name {` follows any comments.
fn is_graphviz(mut text: &[u8]) -> bool {
    while let [b'/', b'*' | b'/', ..] | [b'#', ..] = text {
        let end: &[u8] = if text.starts_with(b"/*") {
            b"*/"
        } else {
            b"\n"
        };
        let after = memchr::memmem::find(text, end).map_or(text.len(), |at| at + end.len());
        text = text[after..].trim_ascii_start();
    }
    let Some(brace) = memchr::memchr(b'{', text) else {
        return false;
    };
    let opening = opening(Some(&text[..brace]));
    let is_keyword = |word: &Vec<u8>| matches!(&word[..], b"graph" | b"digraph" | b"strict");
    let is_dictionary = matches!(text[brace + 1..], [b'\'', ..] | [b'}', b'\n', _, ..]);
    opening.len() < 9 && opening.first().is_some_and(is_keyword) && !is_dictionary
}
