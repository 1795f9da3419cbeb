//! The file of answers, which the first worker writes from the blocks of all.

use std::io;
use std::path::Path;

use npyz::{DType, WriteOptions, WriterBuilder};

use super::encoding::{AnswerFormat, Encoder};
#[cfg(feature = "io-parquet")]
use super::parquet::ParquetAnswers;
use super::places::Places;
use crate::error::Result;
use crate::io::bytes::output::Output;

pub(super) struct Sink {
    output: Output,
    #[cfg(feature = "io-parquet")]
    parquet: Option<ParquetAnswers>,
}

/// What comes before the numbers in an .npy file of little-endian `f64`s.
fn npy_header(shape: &[u64]) -> io::Result<Vec<u8>> {
    let (mut header, little_f64) = (Vec::new(), "<f8".parse().map_err(io::Error::other)?);
    let options = WriteOptions::<f64>::new().dtype(DType::Plain(little_f64));
    options.shape(shape).writer(&mut header).begin_nd()?;
    Ok(header)
}

impl Sink {
    /// `shape` is that of the answers as an array: the pairs, or the sources and the targets.
    #[cfg_attr(not(feature = "io-parquet"), expect(unused_variables))]
    pub fn create(
        path: Option<&Path>,
        encoder: &Encoder,
        places: &Places,
        shape: &[u64],
    ) -> Result<Self> {
        let mut output = Output::create(path)?;
        let header = match (encoder.format, encoder.with_routes) {
            (AnswerFormat::Csv, false) => b"source,target,distance\n".to_vec(),
            (AnswerFormat::Csv, true) => b"source,target,distance,route\n".to_vec(),
            (AnswerFormat::Npy, _) => npy_header(shape).map_err(|error| output.failure(error))?,
            (AnswerFormat::Lines | AnswerFormat::Parquet, _) => Vec::new(),
        };
        output.put(&header)?;
        Ok(Self {
            output,
            #[cfg(feature = "io-parquet")]
            parquet: (encoder.format == AnswerFormat::Parquet)
                .then(|| ParquetAnswers::new(places, encoder.with_routes))
                .transpose()?,
        })
    }

    /// Adds what an [`Encoder`] made of some answers.
    pub fn put(&mut self, block: &[u8]) -> Result<()> {
        #[cfg(feature = "io-parquet")]
        if let Some(parquet) = &mut self.parquet {
            return parquet.append(block, &mut self.output);
        }
        self.output.put(block)
    }

    pub fn commit(mut self) -> Result<()> {
        #[cfg(feature = "io-parquet")]
        if let Some(parquet) = self.parquet {
            parquet.finish(&mut self.output)?;
        }
        self.output.close()?;
        self.output.commit()
    }
}
