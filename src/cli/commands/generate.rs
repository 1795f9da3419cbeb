//! `spanflow generate`.

use clap::{Args, value_parser};

use crate::api::jobs::generate::{DEFAULT_SEED, Family, Recipe};
use crate::cli::exit::Outcome;
use crate::cli::flags::output::OutputArgs;
use crate::cli::flags::quiet::AlwaysQuiet;
use crate::error::Result;

/// Write a seeded test graph
#[derive(Args)]
#[command(after_help = "\
Examples:
  spanflow generate uniform --vertices 10000 --edges 1000000 --max-weight 1000 -o graph.txt
  spanflow generate grid --vertices 900 | spanflow - --verify")]
pub(crate) struct GenerateArgs {
    #[arg(default_value = "uniform")]
    family: Family,
    /// Vertices, numbered from 0
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..1 << 32))]
    vertices: u64,
    /// Rows of a uniform or rmat graph [default: ten to a vertex]
    #[arg(short = 'm', long, value_name = "M")]
    edges: Option<u64>,
    /// Draw whole weights from 1 to W [default: no weights]
    #[arg(long, value_name = "W", value_parser = value_parser!(u64).range(1..))]
    max_weight: Option<u64>,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    _quiet: AlwaysQuiet,
}

pub(crate) fn run(args: &GenerateArgs) -> Result<Outcome> {
    let recipe = Recipe {
        family: args.family,
        vertices: args.vertices,
        edges: args.edges,
        max_weight: args.max_weight,
        seed: args.seed,
    };
    recipe
        .write(&args.output.options(false))
        .map(|()| Outcome::Done)
}
