//! `spanflow generate`.

use clap::{Args, value_parser};

use crate::api::generate::{Family, Recipe};
use crate::cli::exit::Outcome;
use crate::cli::flags::files::OutputArgs;
use crate::cli::flags::quiet::AlwaysQuiet;
use crate::cli::flags::spanner::AlgorithmName;
use crate::cli::job::JobArgs;
use crate::error::Result;
use crate::spanners::options::DEFAULT_SEED;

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
    let GenerateArgs {
        family,
        vertices,
        edges,
        max_weight,
        seed,
        ..
    } = *args;
    let recipe = Recipe {
        family,
        vertices,
        edges,
        max_weight,
        seed,
    };
    let mut writer = args
        .output
        .options(false)
        .record_writer(max_weight.is_some())?;
    let mut digits = [itoa::Buffer::new(); 3];
    recipe.for_each(|u, v, weight| {
        let [first, second, third] = &mut digits;
        writer.push(
            first.format(u).as_bytes(),
            second.format(v).as_bytes(),
            third.format(weight.unwrap_or(1)).as_bytes(),
        )
    })?;
    writer.commit().map(|_| Outcome::Done)
}

/// The dense graph that is built when there is no input.
pub(crate) fn demo(job: &JobArgs) -> Result<Vec<u8>> {
    let weighted =
        !job.input.unweighted && job.spanner.algorithm(&job.input) != AlgorithmName::Balls;
    let recipe = Recipe {
        family: Family::Uniform,
        vertices: 4000,
        edges: Some(2_000_000),
        max_weight: weighted.then_some(1_000_000),
        seed: DEFAULT_SEED,
    };
    let mut text = Vec::new();
    recipe.for_each(|u, v, weight| {
        for number in [u, v].into_iter().chain(weight) {
            text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            text.push(b' ');
        }
        text.pop();
        text.push(b'\n');
        Ok(())
    })?;
    Ok(text)
}
