//! The flags that say what to build, and the checked options that they stand for.

use clap::{Args, ValueEnum};

use super::ablation::AblationArgs;
use super::files::InputArgs;
use super::terms::{Terms, name_of, term};
use crate::error::Result;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::options::{Algorithm, DEFAULT_SEED, Goal, Options, Trials};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum AlgorithmName {
    Clusters,
    Greedy,
    Balls,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Engine {
    Batch,
    Differential,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum SamplingName {
    Hubs,
    Uniform,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Preset {
    Apsp,
}

#[derive(Args)]
#[command(next_help_heading = "Spanner")]
pub(crate) struct ScheduleArgs {
    /// No distance grows by more than this factor, any number from 1 [default: 5]
    #[arg(long, value_name = "S", allow_negative_numbers = true, conflicts_with_all = ["k", "t", "preset"])]
    pub stretch: Option<f64>,
    /// Keep about n^(1+1/K) edges, at the stretch that follows
    #[arg(short, allow_negative_numbers = true, conflicts_with = "preset")]
    pub k: Option<u64>,
    /// Rounds in an epoch: 1 is cluster merging, K-1 Baswana-Sen [default: log2 K]
    #[arg(short, allow_negative_numbers = true)]
    pub t: Option<u64>,
    /// apsp: the paper's setting for distances, K = log2 n and T = log2 K
    #[arg(long)]
    preset: Option<Preset>,
    /// Take at most this many rounds
    #[arg(long, value_name = "N")]
    pub rounds: Option<u64>,
    /// Favour hubs as centres, which keeps fewer edges, or sample as the paper does [default: hubs]
    #[arg(long)]
    sampling: Option<SamplingName>,
    /// Set the sampling probabilities for this many vertices [default: the graph's]
    #[arg(long, value_name = "N")]
    pub vertices: Option<u64>,
}

impl ScheduleArgs {
    pub fn options(&self) -> Options {
        let goal = match (self.stretch, self.k, self.preset) {
            (Some(stretch), ..) => Options::stretch(stretch),
            (_, Some(k), _) => Options::k(k),
            (.., Some(Preset::Apsp)) => Options::apsp(),
            _ => Options::default(),
        };
        let sampling = self.sampling.map(|name| match name {
            SamplingName::Hubs => Sampling::Hubs,
            SamplingName::Uniform => Sampling::Uniform,
        });
        Options {
            t: self.t,
            rounds: self.rounds,
            vertices: self.vertices,
            sampling,
            ..goal
        }
    }

    pub fn sampling(&self) -> SamplingName {
        self.sampling.unwrap_or(SamplingName::Hubs)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Spanner")]
pub(crate) struct SpannerArgs {
    #[command(flatten)]
    pub schedule: ScheduleArgs,
    /// Keep at most N edges, or P% of them, at as small a stretch as a search finds
    #[arg(long, value_name = "N|P%", value_parser = parse_budget, conflicts_with_all = ["stretch", "k", "t", "preset"])]
    keep: Option<Goal>,
    /// clusters is the fastest, greedy the sparsest; balls is for unweighted graphs [default: greedy
    /// for --keep, --directed or a stretch above 1 and below 3, else clusters]
    #[arg(long)]
    pub algorithm: Option<AlgorithmName>,
    /// How clusters are built; both engines keep the same edges [default: batch]
    #[arg(long)]
    pub engine: Option<Engine>,
    /// The seed of the coins
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Go on from each round with the best of N sets of coins: up to 64, or auto for log2 n [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_trials)]
    trials: Option<Trials>,
    /// For balls: a ball holds about n^(G/2) vertices and edges [default: 0.5]
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    gamma: Option<f64>,
    #[command(flatten)]
    ablation: AblationArgs,
}

fn parse_budget(text: &str) -> std::result::Result<Goal, &'static str> {
    let goal = match text.strip_suffix('%') {
        Some(percent) => percent
            .parse()
            .ok()
            .map(|percent: f64| Goal::KeepShare(percent / 100.0)),
        None => text.parse().ok().map(Goal::Keep),
    };
    goal.ok_or("give a whole number of edges, or a share such as 20%")
}

fn parse_trials(text: &str) -> std::result::Result<Trials, &'static str> {
    match text {
        "auto" => Ok(Trials::Auto),
        _ => text
            .parse()
            .map(Trials::Count)
            .map_err(|_| "give a number from 1 to 64, or auto"),
    }
}

impl SpannerArgs {
    fn unchecked(&self, input: &InputArgs) -> Options {
        let schedule = self.schedule.options().with_directed(input.directed);
        let named = self.algorithm.map(|name| match name {
            AlgorithmName::Clusters => Algorithm::Clusters,
            AlgorithmName::Greedy => Algorithm::Greedy,
            AlgorithmName::Balls => Algorithm::Balls,
        });
        Options {
            algorithm: named.or(self.engine.map(|_| Algorithm::Clusters)),
            seed: self.seed,
            trials: self.trials,
            gamma: self.gamma,
            accelerators: self.ablation.accelerators(),
            goal: self.keep.unwrap_or(schedule.goal),
            ..schedule
        }
    }

    /// The algorithm that a build uses, whether it was named or not.
    pub fn algorithm(&self, input: &InputArgs) -> AlgorithmName {
        match self.unchecked(input).algorithm() {
            Algorithm::Clusters => AlgorithmName::Clusters,
            Algorithm::Greedy => AlgorithmName::Greedy,
            Algorithm::Balls => AlgorithmName::Balls,
        }
    }

    pub fn options(&self, input: &InputArgs) -> Result<Options> {
        let options = self.unchecked(input);
        options.check()?;
        if self.engine == Some(Engine::Differential) {
            options.check_incremental()?;
        }
        Ok(options)
    }

    pub fn engine(&self) -> Engine {
        self.engine.unwrap_or(Engine::Batch)
    }

    /// The settings that all processes must share.
    pub fn terms(&self, input: &InputArgs) -> Terms {
        let schedule = &self.schedule;
        let own = vec![
            term("--stretch", schedule.stretch),
            term("--keep", self.keep.map(|goal| format!("{goal:?}"))),
            term("-k", schedule.k),
            term("-t", schedule.t),
            term("--preset", schedule.preset.as_ref().map(name_of)),
            term("--rounds", schedule.rounds),
            term("--sampling", Some(name_of(&schedule.sampling()))),
            term("--vertices", schedule.vertices),
            term("--algorithm", Some(name_of(&self.algorithm(input)))),
            term("--engine", Some(name_of(&self.engine()))),
            term("--seed", Some(self.seed)),
            term(
                "--trials",
                Some(if let Trials::Count(n) = self.unchecked(input).trials() {
                    n.to_string()
                } else {
                    "auto".into()
                }),
            ),
            term("--gamma", self.gamma),
        ];
        [own, self.ablation.terms()].concat()
    }
}
