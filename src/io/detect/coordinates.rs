//! Which columns of a table hold the coordinates of points, and in which metric.

use super::names::{is_called, is_in, plain, words};
use crate::geometry::point_set::Metric;
use crate::io::bytes::encoding::quote;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::position;
use crate::io::rows::record::Parsed;

/// Words for a latitude and a longitude. Any others may stand beside them, as in `stop_lat`.
const LATITUDES: &str = "lat latitude latitud latitudine breitengrad latdeg latdd intptlat";
const LONGITUDES: &str =
    "lon lng long longitude longitud longitudine längengrad londeg londd intptlong intptlon";
/// What may stand beside x, y or z. Not any word may: pandas makes `name_x` and `name_y` in a merge.
const AXIS_WORDS: &str = "coord coords coordinate pos position point utm m km cm mm";
/// The most columns that a message lists.
const LISTED: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
}

/// The axis that a column is named for, and the rest of its name.
fn axis_of(name: &str) -> Option<(Axis, String)> {
    let words = words(name);
    let geographic = |at: usize| {
        let axis = match &words[at] {
            word if is_in(word, LATITUDES) => Axis::Latitude,
            word if is_in(word, LONGITUDES) => Axis::Longitude,
            _ => return None,
        };
        Some((axis, [&words[..at], &words[at + 1..]].concat().concat()))
    };
    let joined = words.concat();
    let cartesian = |(letter, axis): (char, Axis)| {
        let rest = joined.strip_prefix(letter).or(joined.strip_suffix(letter));
        let rest = rest.filter(|rest| rest.is_empty() || is_in(rest, AXIS_WORDS))?;
        Some((axis, rest.to_owned()))
    };
    let letters = [('x', Axis::X), ('y', Axis::Y), ('z', Axis::Z)];
    ((0..words.len()).find_map(geographic)).or_else(|| letters.into_iter().find_map(cartesian))
}

/// The sets of columns that are named as coordinates, each with the metric that its names suggest:
/// a latitude and a longitude, or x, y and perhaps z.
fn named_sets(names: &[String]) -> Vec<(Vec<usize>, Metric)> {
    let axes = names.iter().enumerate();
    let axes = axes.filter_map(|(column, name)| Some((column, axis_of(name)?)));
    let axes: Vec<(usize, (Axis, String))> = axes.collect();
    let mut sets = Vec::new();
    for (first, (axis, rest)) in &axes {
        // A message would list no more.
        if sets.len() > LISTED {
            break;
        }
        let alike = |wanted: Axis| {
            let same = axes.iter().filter(move |(_, (axis, _))| *axis == wanted);
            same.filter(|(_, (_, other))| other == rest)
                .map(|&(column, _)| column)
        };
        match axis {
            Axis::Latitude => {
                sets.extend(alike(Axis::Longitude).map(|lon| (vec![*first, lon], Metric::Sphere)));
            }
            Axis::X => {
                for y in alike(Axis::Y) {
                    let mut all = Vec::from_iter(alike(Axis::Z).map(|z| vec![*first, y, z]));
                    all.extend(all.is_empty().then(|| vec![*first, y]));
                    sets.extend(all.into_iter().map(|columns| (columns, Metric::Euclidean)));
                }
            }
            _ => {}
        }
    }
    sets
}

/// The columns that are named as coordinates, in their order.
pub(super) fn named_coordinates(names: &[String]) -> Vec<usize> {
    let sets = named_sets(names).into_iter();
    let paired: Vec<usize> = sets.flat_map(|(columns, _)| columns).collect();
    // Without a latitude beside it, `long` is a plain word.
    let is_alone = |name: &str| {
        axis_of(name).is_some_and(|(_, rest)| rest.is_empty()) && plain(name) != "long"
    };
    let all = 0..names.len();
    Vec::from_iter(all.filter(|column| paired.contains(column) || is_alone(&names[*column])))
}

/// Whether a row has the names of two or more coordinates that belong together.
pub(super) fn has_coordinates(names: &[String]) -> bool {
    !named_sets(names).is_empty()
}

/// The columns from which points are read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChosenColumns {
    /// In the order of the axes. On the sphere the latitude is first.
    pub coordinates: Vec<usize>,
    pub id: Option<usize>,
    pub metric: Metric,
}

/// A table's columns, to choose among.
pub(crate) struct Heading {
    /// They are all empty in a table without a header.
    pub names: Vec<String>,
}

impl Heading {
    pub fn unnamed(width: usize) -> Self {
        let names = vec![String::new(); width];
        Self { names }
    }

    fn has_names(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    /// The names that pandas gives to the columns of an array, after any index without a name: 0, 1, 2.
    pub fn is_numbering(names: &[String]) -> bool {
        let numbered = names.strip_prefix(&[String::new()]).unwrap_or(names);
        numbered.len() > 1 && (numbered.iter().zip(0..)).all(|(name, n)| *name == n.to_string())
    }

    /// What messages call a column.
    pub fn title(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => quote(name.as_bytes()),
        }
    }

    pub fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let titles = columns.into_iter().take(LISTED).map(|at| self.title(at));
        Vec::from_iter(titles).join(", ")
    }

    /// Gives the columns their parts: as the options say, and else by their names.
    pub fn choose(&self, options: &ReadOptions) -> Parsed<ChosenColumns> {
        let id = options.id.as_ref().map(|given| self.find("id", given));
        let id = id.transpose()?;
        let mut coordinates = match &options.coordinates {
            Some(given) => (given.iter().map(|name| self.find("coordinates", name)))
                .collect::<Parsed<Vec<usize>>>()?,
            None => self.guess(id, options.metric)?,
        };
        let is_taken = |at: usize| coordinates[..at].contains(&coordinates[at]);
        if (0..coordinates.len()).any(is_taken) || id.is_some_and(|id| coordinates.contains(&id)) {
            return Err("‹coordinates› and ‹id› must all be different columns".to_owned());
        }
        let axis = |column: &usize| axis_of(&self.names[*column]).map(|(axis, _)| axis);
        let axes: Vec<Option<Axis>> = coordinates.iter().map(axis).collect();
        let is_geographic = [Axis::Latitude, Axis::Longitude].map(|of| axes.contains(&Some(of)));
        let metric = options.metric.unwrap_or(match is_geographic {
            [true, true] => Metric::Sphere,
            _ => Metric::Euclidean,
        });
        if metric == Metric::Sphere && coordinates.len() != 2 {
            return Err(format!(
                "a point on the sphere is a latitude and a longitude, but the coordinates are {}; \
                 name those two with ‹coordinates›",
                self.list(coordinates)
            ));
        }
        // As on a map, x is the longitude and y the latitude.
        let is_reversed = match metric {
            Metric::Sphere => matches!(
                axes[..],
                [Some(Axis::Longitude | Axis::X), _] | [_, Some(Axis::Latitude | Axis::Y)]
            ),
            Metric::Euclidean => axes == [Some(Axis::Latitude), Some(Axis::Longitude)],
        };
        if is_reversed {
            coordinates.reverse();
        }
        Ok(ChosenColumns {
            coordinates,
            id,
            metric,
        })
    }

    /// The column that a setting gives by its exact name, its position, or a name like it.
    fn find(&self, setting: &str, given: &str) -> Parsed<usize> {
        let all = || 0..self.names.len();
        let found = (all().find(|&column| self.names[column] == given && !given.is_empty()))
            .or_else(|| position(given).filter(|column| all().contains(column)))
            .or_else(|| all().find(|&column| is_called(&self.names[column], given)));
        found.ok_or_else(|| {
            let (given, width) = (quote(given.as_bytes()), self.names.len());
            match self.has_names() {
                true => format!(
                    "‹{setting}›: there is no column {given} among {}",
                    self.list(all())
                ),
                false => format!(
                    "‹{setting}›: there is no column {given}; without a header, give a position from 1 to {width}"
                ),
            }
        })
    }

    /// The coordinates, if the names or the lack of them leave no doubt.
    fn guess(&self, id: Option<usize>, metric: Option<Metric>) -> Parsed<Vec<usize>> {
        let mut others: Vec<usize> = (0..self.names.len()).filter(|&at| Some(at) != id).collect();
        let is_numbering = Self::is_numbering(&self.names);
        if !self.has_names() || is_numbering {
            others.retain(|&column| !(is_numbering && self.names[column].is_empty()));
            return match others.len() {
                2 | 3 => Ok(others),
                _ => Err(format!(
                    "the columns have no names, and there are {} of them, not two or three; give \
                     the positions of those to read with ‹coordinates›",
                    others.len()
                )),
            };
        }
        let mut sets = named_sets(&self.names);
        if sets.iter().any(|set| Some(set.1) == metric) {
            sets.retain(|set| Some(set.1) == metric);
        }
        match (&sets[..], &others[..]) {
            ([(columns, _)], _) => Ok(columns.clone()),
            ([], &[only]) if plain(&self.names[only]) == "x" => Ok(others),
            ([], _) => Err(format!(
                "the columns are {}, and not x and y, or latitude and longitude; name those that \
                 hold a point with ‹coordinates›",
                self.list(0..self.names.len())
            )),
            _ => {
                let sets = sets.into_iter().take(4).map(|set| self.list(set.0));
                Err(format!(
                    "the points could be in {}; choose with ‹coordinates›",
                    Vec::from_iter(sets).join(", or in ")
                ))
            }
        }
    }
}
