//! `spanflow [INPUT...]`: the main job.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::generate;
use crate::cli::exit::Outcome;
use crate::cli::flags::files::{DetourArgs, OutputArgs};
use crate::cli::flags::terms::{name_of, term};
use crate::cli::job::{Job, JobArgs};
use crate::cli::launch::launch;
use crate::cli::messages::console::say;
use crate::cli::stdin::{Piped, piped};
use crate::error::{Error, Result};
use crate::io::bytes::listing::identity;
use crate::io::parallel::input::Input;

#[derive(Args)]
pub(crate) struct BuildArgs {
    /// Graph files or folders of them, or - for standard input. With none, a generated graph is
    /// built and verified
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Have each process write its own share of OUT
    #[arg(long, requires = "output", help_heading = "Output")]
    parts: bool,
    #[command(flatten)]
    detours: DetourArgs,
    #[command(flatten)]
    job: JobArgs,
}

pub(crate) fn run(args: &BuildArgs) -> Result<Outcome> {
    let mut job = Job::new(&args.job)?;
    let output = args.output.options(args.parts);
    let inputs = inputs(args)?;
    let is_demo = inputs.is_empty();
    let writes = !is_demo || output.path.is_some();
    job.verify |= is_demo;
    job.finds_detours = args.detours.detours.is_some();

    let terms = || {
        let mut terms = job.terms(
            "build",
            if is_demo {
                "generated".to_owned()
            } else {
                identity(&inputs)?
            },
        );
        terms.push(term("--parts", args.parts.then_some("given")));
        terms.push(term("--output-format", output.format.as_ref().map(name_of)));
        terms.push(term("-o", (is_demo && writes).then_some("given")));
        terms.extend(args.detours.terms());
        Ok(terms)
    };
    let open = |placement| {
        args.detours.check(writes.then_some(&output), placement)?;
        let opened = job.open(placement, || match is_demo {
            true => Input::from_bytes(
                "generated graph",
                generate::demo(&args.job)?,
                &args.job.input.options(),
                placement,
            ),
            false => Input::open(&inputs, &args.job.input.options(), placement),
        })?;
        opened.input.check_output(&output).map(|()| opened)
    };
    launch(
        &args.job.workers,
        args.job.quiet,
        terms,
        open,
        async |comm, worker, opened| {
            if is_demo {
                job.console(comm)
                    .say("no input was given, so this is a generated dense graph; see --help");
            }
            if args.parts {
                opened.input.check_parts(comm, &output).await?;
            }
            let mut product = job.build(comm, worker, opened).await?;
            let (input, start) = (&opened.input, Instant::now());
            if writes {
                let notices = input
                    .write(comm, &product.reading, product.kept, &output)
                    .await?;
                job.console(comm).note(&notices);
                product.report.seconds.write = start.elapsed().as_secs_f64();
            }
            if let Some((notes, path)) = product.detours.zip(args.detours.detours.as_deref()) {
                input
                    .write_notes(comm, &product.reading, notes, path)
                    .await?;
                product.report.seconds.write = start.elapsed().as_secs_f64();
            }
            job.finish(comm, &product.report)?;
            product.report.advise(job.console(comm));
            Ok(Outcome::Done)
        },
    )
}

/// The files to read: none for the generated graph.
fn inputs(args: &BuildArgs) -> Result<Vec<PathBuf>> {
    if !args.inputs.is_empty() {
        return Ok(args.inputs.clone());
    }
    match piped()? {
        Piped::Data => Ok(vec!["-".into()]),
        Piped::Nothing => Ok(Vec::new()),
        // The generated graph must not take the place of one that is slow to come.
        Piped::Silence if args.output.output.is_some() => Err(Error::options(
            "no input was given, and nothing has come on standard input; pass - to wait for it",
        )),
        Piped::Silence => {
            say("note: nothing has come on standard input; pass - to wait for it");
            Ok(Vec::new())
        }
    }
}
