//! Vertices of the caller's own type, and their labels.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::label::Label;
use super::names::Naming;
use super::serializer::{Detail, LabelSerializer};
use crate::error::{Error, Result};

/// A vertex as a file names it. Unlike a `String`, it gives the spanner that the command does.
///
/// ```
/// use spanflow::{Options, VertexName, spanner};
///
/// let pairs = || (0..40u32).flat_map(|u| (0..u).map(move |v| (u, v)));
/// let name = |number: u32| VertexName::from(number.to_string());
/// let named: Vec<_> = pairs().map(|(u, v)| (name(u), name(v), 1.0)).collect();
/// let numbered: Vec<_> = pairs().map(|(u, v)| (u, v, 1.0)).collect();
/// let options = Options::default();
/// assert_eq!(spanner(&named, &options)?.kept, spanner(&numbered, &options)?.kept);
/// assert_eq!(&*name(7), "7");
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename = "spanflow::VertexName")]
pub struct VertexName(Box<str>);

impl From<String> for VertexName {
    fn from(name: String) -> Self {
        Self(name.into())
    }
}

impl From<&str> for VertexName {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl Deref for VertexName {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for VertexName {
    fn borrow(&self) -> &str {
        self
    }
}

impl fmt::Debug for VertexName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl fmt::Display for VertexName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// How vertices become labels. All vertices of one graph go by the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Labelling {
    /// By their data alone. That is short and quick, and tells apart the values of most types.
    #[default]
    Compact,
    /// By their form too, which tells apart all that serde does.
    Exact,
}

impl Labelling {
    #[inline]
    pub fn label<'a, V: Serialize>(self, vertex: &V, room: &'a mut Vec<u8>) -> Result<Label<'a>> {
        match self {
            Self::Compact => {
                LabelSerializer::of(vertex, Detail::Data, room).map(LabelSerializer::label)
            }
            Self::Exact => {
                LabelSerializer::of(vertex, Detail::Both, room).map(LabelSerializer::label)
            }
        }
        .map_err(|cause| Error::input(format!("a vertex cannot be serialized: {cause}")))
    }

    /// What gives a vertex the key that loading does, but for the rare name that collides.
    pub fn key_of<V: Serialize>(self) -> fn(&V) -> u64 {
        match self {
            Self::Compact => |vertex| Self::Compact.key(vertex),
            Self::Exact => |vertex| Self::Exact.key(vertex),
        }
    }

    #[inline(always)]
    fn key<V: Serialize>(self, vertex: &V) -> u64 {
        self.label(vertex, &mut Vec::new())
            .map_or(0, Naming::first_key)
    }
}

/// A hash of a vertex's form. Vertices of one form have compact labels that differ if they do.
#[inline]
pub(crate) fn form_of<V: Serialize>(vertex: &V) -> u64 {
    LabelSerializer::of(vertex, Detail::Form, &mut Vec::new())
        .map_or(0, |serializer| serializer.form)
}
