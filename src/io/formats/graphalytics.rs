//! Graphalytics' vertex file: `graph.v`, beside the edge list `graph.e`, has a vertex a line.

use super::edge_list::write_name;
use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::decode;
use crate::io::bytes::limit::SizeLimit;
use crate::io::bytes::output::Output;
use crate::io::rows::gathered::{Vertices, check_padding};
use crate::io::rows::lines::fields::{lines, words};

const BLOCK: u64 = 1 << 19;

/// Calls `each` with the vertices of a block from `offset` on, and returns where the next starts.
pub(crate) fn read_block(
    content: &Content,
    offset: u64,
    mut each: impl FnMut(&str),
) -> Result<u64> {
    let mut block = content.read(offset..offset + BLOCK)?;
    if offset + BLOCK < content.len() {
        let end = memchr::memrchr(b'\n', &block).ok_or_else(|| content.too_long(offset))?;
        block.truncate(end + 1);
    }
    let names = lines(&block).filter_map(|(_, line)| words(line).next());
    for name in names.filter(|name| !matches!(name[0], b'#' | b'%')) {
        each(&decode(name));
    }
    Ok(offset + block.len() as u64)
}

pub(crate) fn write(
    vertices: &Vertices,
    (limit, rows): (SizeLimit, u64),
    output: &mut Output,
) -> Result<()> {
    check_padding(limit, vertices.numbered, 8, rows as usize)?;
    let mut line = Vec::new();
    let numbers = (1..=vertices.numbered).map(|number| number.to_string());
    let names = vertices.table.rows().map(|row| row.cell(0).to_owned());
    for name in numbers.chain(names.filter(|name| vertices.number_of(name).is_none())) {
        line.clear();
        write_name(&name, &mut line)?;
        line.push(b'\n');
        output.put(&line)?;
    }
    Ok(())
}
