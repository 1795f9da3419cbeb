//! The flags for the options that [`crate::api::settings`] lists.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::api::settings::points::POINTS;
use crate::api::settings::reading::READING;
use crate::api::settings::setting::{Operand, Setting};
use crate::api::settings::spanner::{ABLATION, BUILD, ROWS, SCHEDULE};
use crate::api::settings::sweep::SWEEP;
use crate::api::settings::value::{Refusal, Value};
use crate::{Options, ReadOptions, SweepOptions};

/// Defines arguments that have a flag for each setting of some tables, and hold the options that they set
/// and the names of the settings that were given.
macro_rules! flags {
    ($name:ident($options:ty), $heading:literal, $($table:ident),+) => {
        pub(crate) struct $name(pub $options, pub Vec<&'static str>);

        impl Args for $name {
            fn augment_args(command: Command) -> Command {
                let settings = [$($table),+].into_iter().flatten();
                command.args(settings.map(|setting| flag(setting).help_heading($heading)))
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }

        impl FromArgMatches for $name {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                let mut flags = Self(Default::default(), Vec::new());
                flags.update_from_arg_matches(matches).map(|()| flags)
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                $(self.1.extend(apply($table, matches, &mut self.0));)+
                Ok(())
            }
        }
    };
}

flags!(InputArgs(ReadOptions), "Input", READING, POINTS);
flags!(SpannerArgs(Options), "Spanner", SCHEDULE, BUILD, ABLATION);
flags!(ScheduleArgs(Options), "Spanner", SCHEDULE);
flags!(RowArgs(Options), "Output", ROWS);
flags!(SweepSettings(SweepOptions), "Sweep", SWEEP);
flags!(AblationArgs(Options), "Spanner", ABLATION);

fn flag<O: Default + 'static>(setting: &'static Setting<O>) -> Arg {
    let flag = Arg::new(setting.name)
        .help(setting.help)
        .hide(setting.help.is_empty())
        .conflicts_with_all(setting.excludes);
    let flag = match setting.name.parse::<char>() {
        Ok(letter) => flag.short(letter),
        Err(_) => flag.long(setting.name),
    };
    let check = |word: &str| match (setting.set)(&mut O::default(), Value::Word(word)) {
        Ok(()) => Ok(word.to_owned()),
        Err(Refusal::Type(wanted) | Refusal::Value(wanted)) => Err(format!("give {wanted}")),
    };
    match setting.operand {
        Operand::None => flag.action(ArgAction::SetTrue),
        Operand::Named(name) => {
            (flag.value_name(name).allow_negative_numbers(true)).value_parser(check)
        }
        Operand::Choice(choices) => {
            (flag.value_name("NAME")).value_parser(PossibleValuesParser::new(choices()))
        }
    }
}

/// Returns the names of the settings that were given.
fn apply<O>(table: &[Setting<O>], matches: &ArgMatches, options: &mut O) -> Vec<&'static str> {
    let mut given = Vec::new();
    for setting in table {
        let value = match setting.operand {
            Operand::None => matches
                .get_flag(setting.name)
                .then_some(Value::Switch(true)),
            _ => (matches.get_one::<String>(setting.name)).map(|word| Value::Word(word)),
        };
        if let Some(value) = value {
            (setting.set)(options, value).expect("the value was checked as it was parsed");
            given.push(setting.name);
        }
    }
    given
}
