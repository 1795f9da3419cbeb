//! Graph files as people have them, through the command.

mod advice;
mod archives;
mod columns;
mod conversion;
mod dialects;
mod direction;
mod files;
mod forms;
mod guesses;
mod inspect;
mod limits;
mod matrices;
mod missing;
mod names;
mod other_formats;
mod public;
mod refusals;
mod round_trips;
mod specifications;
mod support;
mod thousands;
mod transforms;
mod triangles;
