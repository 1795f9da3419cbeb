//! The formats, and the extensions that name them.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::bytes::compression::{Compression, left_out};
use crate::error::{Error, Result};
use crate::graph::edge::Direction;

/// A graph file format.
///
/// ```
/// use spanflow::{Format, GraphFile, ReadOptions};
///
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "3 2\n2\n1 3\n2\n")?;
/// let graph = GraphFile::read(&file, &ReadOptions::new().with_format(Format::Metis))?;
/// assert_eq!((graph.format(), graph.edges().len()), (Format::Metis, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Rows `u v [weight]` with blanks between, as from SNAP and Graphalytics
    #[cfg_attr(feature = "cli", value(name = "edges", aliases = ["edgelist", "edge-list", "snap", "graphalytics", "txt"]))]
    EdgeList,
    /// An edge list under a KONECT header
    Konect,
    /// Columns separated by commas, semicolons or bars
    Csv,
    /// Columns separated by tabs
    Tsv,
    /// Apache Parquet
    Parquet,
    /// Matrix Market
    #[cfg_attr(feature = "cli", value(name = "mtx", aliases = ["matrix-market", "matrixmarket", "mm"]))]
    MatrixMarket,
    /// DIMACS (.gr, .col, .clq)
    #[cfg_attr(feature = "cli", value(aliases = ["gr", "col", "clq"]))]
    Dimacs,
    /// SteinLib (.stp)
    #[cfg_attr(feature = "cli", value(name = "steinlib", alias = "stp"))]
    SteinLib,
    /// METIS adjacency lists (.graph)
    Metis,
    /// GraphML
    #[cfg_attr(feature = "cli", value(name = "graphml"))]
    GraphMl,
    /// Graph Modelling Language
    Gml,
    /// Pajek (.net)
    #[cfg_attr(feature = "cli", value(alias = "net"))]
    Pajek,
    /// A square table of distances, with or without names; only read
    Matrix,
    /// TSPLIB (.tsp, .atsp, .vrp); only read
    #[cfg_attr(feature = "cli", value(alias = "tsp"))]
    Tsplib,
    /// An Excel workbook; only read
    Xlsx,
    /// Gephi's GEXF
    Gexf,
    /// Node-link JSON, as from NetworkX and D3
    Json,
    /// A vertex and its neighbours on each line (.adjlist)
    #[cfg_attr(feature = "cli", value(name = "adjlist"))]
    AdjacencyList,
    /// A road network of the Transportation Networks collection; only read and copied
    Tntp,
    /// Lines on a map; only written, and only for points
    #[cfg_attr(feature = "cli", value(name = "geojson"))]
    GeoJson,
    /// A drawing; only written, and only for points
    Svg,
}

/// A file's extension in lower case, less that of its compression.
pub(crate) fn extension(path: &Path) -> Option<String> {
    match Compression::of_path(path) {
        Some(_) => extension(&path.with_extension("")),
        None => Some(path.extension()?.to_str()?.to_lowercase()),
    }
}

/// Well-known extensions of files that spanflow does not write. Rows of text under one would only
/// mislead the program that opens it.
const FOREIGN: &str = "png jpg jpeg gif bmp tif tiff webp svg pdf eps ps html htm xml doc docx pptx \
    dot gv lgl tgf dl sif gdf g6 s6 xgmml cyjs geojson topojson kml kmz gpx gpkg shp osm pbf \
    xls xlsb ods npy npz mat h5 hdf5 pkl pickle gpickle rds rdata feather arrow orc avro \
    sqlite db jsonl ndjson yaml yml 7z rar lz4 br";

/// Fails if an output is named as a file that spanflow does not write.
pub(crate) fn check_extension(path: &Path) -> Result<()> {
    match extension(path).filter(|found| FOREIGN.split(' ').any(|known| known == found)) {
        Some(found) => Err(Error::options(format!(
            "cannot write {}: spanflow writes no .{found} files; name a file such as .csv or \
             .graphml, or give the format of this one with ‹output-format›",
            path.display()
        ))),
        None => Ok(()),
    }
}

impl Format {
    /// The format that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
            "txt" | "edges" | "edgelist" | "el" | "wel" | "e" | "ncol" => Self::EdgeList,
            "konect" => Self::Konect,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "parquet" | "parq" | "pq" => Self::Parquet,
            "mtx" | "mm" => Self::MatrixMarket,
            "gr" | "col" | "clq" | "dimacs" => Self::Dimacs,
            "stp" => Self::SteinLib,
            "graph" | "metis" => Self::Metis,
            "graphml" => Self::GraphMl,
            "gml" => Self::Gml,
            "net" | "paj" | "pajek" => Self::Pajek,
            "tsp" | "atsp" | "vrp" => Self::Tsplib,
            "xlsx" | "xlsm" => Self::Xlsx,
            "gexf" => Self::Gexf,
            "json" => Self::Json,
            "adjlist" => Self::AdjacencyList,
            "tntp" => Self::Tntp,
            _ => return None,
        })
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::EdgeList => "edge list",
            Self::Konect => "KONECT",
            Self::Csv => "CSV",
            Self::Tsv => "TSV",
            Self::Parquet => "Parquet",
            Self::MatrixMarket => "Matrix Market",
            Self::Dimacs => "DIMACS",
            Self::SteinLib => "SteinLib",
            Self::Metis => "METIS",
            Self::GraphMl => "GraphML",
            Self::Gml => "GML",
            Self::Pajek => "Pajek",
            Self::Matrix => "matrix",
            Self::Tsplib => "TSPLIB",
            Self::Xlsx => "xlsx",
            Self::Gexf => "GEXF",
            Self::Json => "node-link JSON",
            Self::AdjacencyList => "adjacency list",
            Self::Tntp => "TNTP",
            Self::GeoJson => "GeoJSON",
            Self::Svg => "SVG",
        }
    }

    /// Fails if a graph of this direction cannot be written in it.
    pub(crate) fn check_direction(self, direction: Direction) -> Result<()> {
        match direction.is_directed() && self == Self::Metis {
            true => Err(Error::options(
                "METIS cannot hold a directed graph; write any other format",
            )),
            false => Ok(()),
        }
    }

    /// Whether a file is just rows, so that a graph may be split over several.
    pub(crate) fn is_divisible(self) -> bool {
        self.has_columns() || matches!(self, Self::EdgeList | Self::Konect)
    }

    /// Whether a file keeps the names and the order of any columns.
    pub(crate) fn has_columns(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv | Self::Parquet)
    }

    /// Whether a file lists its vertices, and has room for any attributes.
    pub(crate) fn has_attributes(self) -> bool {
        matches!(self, Self::GraphMl | Self::Gml | Self::Gexf | Self::Json)
    }

    /// Whether it shows where the vertices lie, and is not read.
    pub(crate) fn is_map(self) -> bool {
        matches!(self, Self::GeoJson | Self::Svg)
    }

    /// The format in which some of a file's edges are written, unless another is asked for.
    pub(crate) fn for_output(self) -> Self {
        match self {
            Self::Matrix | Self::Tsplib => Self::EdgeList,
            Self::Xlsx => Self::Csv,
            other => other,
        }
    }

    /// Fails if a graph cannot be converted to the format.
    pub(crate) fn check_written(self, is_weighted: bool) -> Result<()> {
        if self.is_map() {
            return Err(Error::options(format!(
                "{} needs coordinates, so it is written only for ‹points›",
                self.title()
            )));
        } else if self == Self::AdjacencyList && is_weighted {
            return Err(Error::input(
                "an adjacency list cannot hold weights; write another format, or pass ‹unweighted›",
            ));
        }
        match self == Self::Tntp || self.for_output() != self {
            true => Err(Error::options(format!(
                "a graph cannot be converted to {}; write an edge list, CSV or another format",
                self.title()
            ))),
            false => self.check("the output"),
        }
    }

    /// Fails if this build leaves the format out.
    pub(crate) fn check(self, name: &str) -> Result<()> {
        match self {
            Self::Parquet if !cfg!(feature = "io-parquet") => {
                Err(left_out(name, "Parquet", "parquet"))
            }
            Self::GraphMl | Self::Gexf if !cfg!(feature = "io-graphml") => {
                Err(left_out(name, self.title(), "graphml"))
            }
            Self::Xlsx if !cfg!(feature = "io-xlsx") => Err(left_out(name, "xlsx", "xlsx")),
            _ => Ok(()),
        }
    }
}
