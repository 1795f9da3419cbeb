//! Graph files as people have them, through the command.

mod columns;
mod conversion;
mod direction;
mod files;
mod forms;
mod public;
mod refusals;
mod specifications;
mod support;
mod transforms;
