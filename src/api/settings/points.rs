//! The options that say how to read points.

use super::setting::{Operand, Setting, given, name_of, store};
use super::value::choices;
use crate::geometry::point_set::Metric;
use crate::io::options::ReadOptions;

/// Those that go beside the options of reading, in the commands that take points.
pub(crate) const POINTS: &[Setting<ReadOptions>] = &[
    Setting {
        name: "points",
        operand: Operand::None,
        help: "Each row is a point, and any two points may be joined at their distance",
        excludes: &[],
        set: |options, value| store(&mut options.points, value.switch()),
        get: |options| given(options.points),
    },
    Setting {
        name: "metric",
        operand: Operand::Choice(choices::<Metric>),
        help: "How distances are measured [default: sphere for columns named as latitude and \
               longitude, else euclidean]",
        excludes: &[],
        set: |options, value| store(&mut options.metric, value.choice().map(Some)),
        get: |options| options.metric.as_ref().map(name_of),
    },
    Setting {
        name: "coordinates",
        operand: Operand::Named("A,B[,C]"),
        help: "The columns of a point: names, or positions from 1. On the sphere the latitude is \
               first [default: x, y and z, or latitude and longitude]",
        excludes: &[],
        set: |options, value| {
            let columns = value.text()?.split(',');
            options.coordinates = Some(columns.map(|column| column.trim().to_owned()).collect());
            Ok(())
        },
        get: |options| Some(options.coordinates.as_ref()?.join(",")),
    },
    Setting {
        name: "id",
        operand: Operand::Named("COLUMN"),
        help: "The column that names the points [default: they are numbered from 0]",
        excludes: &[],
        set: |options, value| value.text().map(|text| options.id = Some(text.to_owned())),
        get: |options| options.id.clone(),
    },
];
