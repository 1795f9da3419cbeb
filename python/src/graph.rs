//! NumPy's columns as the library's edges, with no copy.

use numpy::PyReadonlyArray1;
use numpy::ndarray::ArrayView1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;
use spanflow::{Edges, MissingWeight, Transform, VertexName};

use crate::settings::Keywords;

/// Defines an array of one of several types, and a view of it that other threads may read.
macro_rules! column {
    ($array:ident, $view:ident, $item:ty, { $($variant:ident: $number:ty),* }) => {
        #[derive(FromPyObject)]
        enum $array<'py> {
            $($variant(PyReadonlyArray1<'py, $number>),)*
        }

        #[derive(Clone, Copy)]
        enum $view<'a> {
            $($variant(ArrayView1<'a, $number>),)*
        }

        impl $array<'_> {
            fn view(&self) -> $view<'_> {
                match self {
                    $(Self::$variant(array) => $view::$variant(array.as_array()),)*
                }
            }
        }

        impl $view<'_> {
            fn len(&self) -> usize {
                match self {
                    $(Self::$variant(view) => view.len(),)*
                }
            }

            #[inline]
            fn get(&self, index: usize) -> $item {
                match self {
                    $(Self::$variant(view) => view[index] as $item,)*
                }
            }
        }
    };
}

column!(Ends, EndsView, i128, { I64: i64, I32: i32, U64: u64, U32: u32 });
column!(Weights, WeightsView, f64, { F64: f64, F32: f32, I64: i64, I32: i32 });

/// Either kind is what it would be in a file, so the spanner is the command's.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Vertex<'a> {
    Number(i128),
    Name(&'a VertexName),
}

/// Python's `_graph.Arrays`.
#[derive(FromPyObject)]
pub struct Arrays<'py> {
    u: Ends<'py>,
    v: Ends<'py>,
    weights: Weights<'py>,
    /// If there are any, the ends are indices into them.
    #[pyo3(from_py_with = names)]
    names: Vec<VertexName>,
    /// The keywords that make lengths of the weights.
    weighing: Keywords<'py>,
}

fn names(list: &Bound<'_, PyAny>) -> PyResult<Vec<VertexName>> {
    let name = |item: PyResult<Bound<'_, PyAny>>| {
        list.py().check_signals()?;
        Ok(item?.extract::<&str>()?.into())
    };
    list.try_iter()?.map(name).collect()
}

impl Arrays<'_> {
    pub fn view(&self) -> PyResult<Graph<'_>> {
        let (u, v, weights) = (self.u.view(), self.v.view(), self.weights.view());
        if [v.len(), weights.len()] != [u.len(); 2] {
            return Err(PyValueError::new_err("the columns differ in length"));
        }
        Ok(Graph {
            u,
            v,
            weights,
            names: &self.names,
            missing: (self.weighing).read("missing_weight", |value| value.missing_weight())?,
            transform: self.weighing.read("transform", |value| value.choice())?,
        })
    }
}

/// A view of [`Arrays`] that needs no GIL.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    u: EndsView<'a>,
    v: EndsView<'a>,
    weights: WeightsView<'a>,
    names: &'a [VertexName],
    missing: Option<MissingWeight>,
    transform: Option<Transform>,
}

impl<'a> Graph<'a> {
    pub fn len(self) -> usize {
        self.u.len()
    }

    pub fn edges(self) -> Edges<'a, Vertex<'a>> {
        match self.names {
            [] => self.edges_between(Vertex::Number),
            names => self.edges_between(|index| Vertex::Name(&names[index as usize])),
        }
    }

    /// The same edges, if the columns are as NumPy makes them by default. They load faster, as no
    /// row needs a look at its types.
    pub fn plain_edges(self) -> Option<Edges<'a, i64>> {
        match (self.u, self.v, self.weights, self.missing, self.names) {
            (EndsView::I64(u), EndsView::I64(v), WeightsView::F64(weights), None, []) => {
                let edges = Edges::from_columns(u.to_slice()?, v.to_slice()?, weights.to_slice()?);
                Some(self.transformed(edges.ok()?))
            }
            _ => None,
        }
    }

    /// The edges, with the `vertex` of each number for their ends.
    pub fn edges_between<V: Serialize + 'a>(
        self,
        vertex: impl Fn(i128) -> V + Sync + 'a,
    ) -> Edges<'a, V> {
        self.transformed(Edges::from_fn(self.u.len(), move |index| {
            let (u, v, weight) = self.row(index);
            (vertex(u), vertex(v), weight)
        }))
    }

    fn transformed<V: Serialize + 'a>(self, edges: Edges<'a, V>) -> Edges<'a, V> {
        match self.transform {
            Some(transform) => edges.transformed(transform),
            None => edges,
        }
    }

    /// A missing weight is NaN. A row that is skipped becomes a loop, and so keeps its index.
    #[inline]
    fn row(&self, index: usize) -> (i128, i128, f64) {
        let (u, v, weight) = (
            self.u.get(index),
            self.v.get(index),
            self.weights.get(index),
        );
        match self.missing.filter(|_| weight.is_nan()) {
            None => (u, v, weight),
            Some(MissingWeight::Use(weight)) => (u, v, weight),
            Some(_) => (u, u, 1.0),
        }
    }
}
