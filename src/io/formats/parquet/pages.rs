//! The pages of a column chunk, unpacked and checked.
//!
//! Brotli is unpacked here, as the `parquet` crate would also compile its encoder, which is large.

use std::io::Read;
use std::sync::Arc;

use brotli_decompressor::Decompressor;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::guard::{Source, damaged};

/// A page's header gives its size in 31 bits.
const LARGEST_PAGE: u64 = i32::MAX as u64;

pub(crate) struct Pages {
    stored: SerializedPageReader<Source>,
    is_brotli: bool,
}

impl Pages {
    pub fn new(source: Arc<Source>, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        let is_brotli = matches!(chunk.compression(), Compression::BROTLI(_));
        let mut chunk = chunk.clone().into_builder();
        if is_brotli {
            chunk = chunk.set_compression(Compression::UNCOMPRESSED);
        }
        let stored = SerializedPageReader::new(source, &chunk.build()?, rows, None)?;
        Ok(Self { stored, is_brotli })
    }
}

/// The second version of data pages leaves its levels unpacked, and may leave its values so too.
fn unpack_brotli(page: &mut Page) -> Result<()> {
    let (buf, levels) = match page {
        Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
        Page::DataPageV2 {
            buf,
            is_compressed: true,
            def_levels_byte_len,
            rep_levels_byte_len,
            ..
        } => (buf, *def_levels_byte_len + *rep_levels_byte_len),
        Page::DataPageV2 { .. } => return Ok(()),
    };
    let (levels, values) = (buf.split_at_checked(levels as usize))
        .ok_or_else(|| damaged("a page is shorter than its levels"))?;
    if !values.is_empty() {
        let mut unpacked = levels.to_vec();
        let mut values = Decompressor::new(values, values.len()).take(LARGEST_PAGE);
        (values.read_to_end(&mut unpacked))
            .map_err(|cause| damaged(&format!("a page cannot be unpacked ({cause})")))?;
        *buf = unpacked.into();
    }
    Ok(())
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut page = self.stored.get_next_page()?;
        if let Some(page) = page.as_mut().filter(|_| self.is_brotli) {
            unpack_brotli(page)?;
        }
        match page {
            Some(Page::DictionaryPage {
                buf, num_values, ..
            }) if num_values as usize > 8 * buf.len() => {
                Err(damaged("a dictionary is shorter than it claims"))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.stored.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.stored.at_record_boundary()
    }
}
