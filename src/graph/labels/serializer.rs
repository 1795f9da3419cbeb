//! What a value tells serde, as the label of a vertex.
//!
//! A value gives *data*, such as its numbers and text, in a *form*: the kinds, names and nesting of
//! its parts. Values of one form differ exactly if their data do.

use std::fmt;
use std::io::Write;

use serde::ser::{self, Serialize};

use super::label::Label;

/// The name of the wrapper around text that is a label as it stands.
pub(super) const LITERAL: &str = "spanflow::VertexName";

/// What a serializer writes down.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// Nothing. It only hashes the form, which costs nothing where the type fixes that.
    Form,
    /// The data, as bincode would write them. Coins depend on these bytes, so they must not change.
    Data,
    Both,
}

pub(super) struct LabelSerializer<'a> {
    detail: Detail,
    /// A hash of the form so far.
    pub form: u64,
    /// The pieces of data so far.
    pieces: usize,
    /// The sign and the size of the last whole number.
    whole: Option<(bool, u128)>,
    /// No part of the form has been noted yet.
    is_outermost: bool,
    is_literal: bool,
    length: usize,
    /// The bytes are here while they fit, which spares most vertices the heap.
    head: [u8; 16],
    bytes: &'a mut Vec<u8>,
}

impl<'a> LabelSerializer<'a> {
    #[inline]
    pub fn of<V: Serialize + ?Sized>(
        value: &V,
        detail: Detail,
        bytes: &'a mut Vec<u8>,
    ) -> Result<Self, Refusal> {
        bytes.clear();
        let mut serializer = Self {
            detail,
            form: 0,
            pieces: 0,
            whole: None,
            is_outermost: true,
            is_literal: false,
            length: 0,
            head: [0; 16],
            bytes,
        };
        value.serialize(&mut serializer)?;
        Ok(serializer)
    }

    /// A whole number of any width is the label that it is in a file. Other data of up to eight
    /// bytes are read as a number.
    #[inline]
    pub fn label(self) -> Label<'a> {
        match self
            .whole
            .filter(|_| self.pieces == 1 && self.detail == Detail::Data)
        {
            Some((false, size)) if size <= u64::MAX.into() => return Label::Number(size as u64),
            Some((negative, size)) => {
                _ = write!(self.bytes, "{}{size}", if negative { "-" } else { "" })
            }
            None if self.length > self.head.len() => {}
            None if self.length > 8 || self.is_literal || self.detail == Detail::Both => {
                self.bytes.extend_from_slice(&self.head[..self.length]);
            }
            None => return Label::Number(u128::from_le_bytes(self.head) as u64),
        }
        match self.is_literal && self.detail == Detail::Data {
            true => Label::parse(self.bytes),
            false => Label::Name(self.bytes),
        }
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        match self.head.get_mut(self.length..self.length + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => {
                self.bytes
                    .extend_from_slice(self.head.get(..self.length).unwrap_or_default());
                self.bytes.extend_from_slice(bytes);
            }
        }
        self.length += bytes.len();
    }

    #[inline]
    fn data(&mut self, bytes: &[u8]) -> &mut Self {
        self.pieces += 1;
        if self.detail != Detail::Form {
            self.write(bytes);
        }
        self
    }

    /// Notes a part of the form.
    #[inline]
    fn mark(&mut self, name: &str) -> &mut Self {
        self.is_outermost = false;
        // No text has this byte.
        for part in [&[0xff], name.as_bytes(), &[0xff]] {
            match self.detail {
                Detail::Form => {
                    let absorb = |hash: u64, &byte: &u8| {
                        (hash.rotate_left(23) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    };
                    self.form = part.iter().fold(self.form, absorb);
                }
                Detail::Data => {}
                Detail::Both => self.write(part),
            }
        }
        self
    }

    #[inline]
    fn count(&mut self, count: Option<usize>) -> &mut Self {
        match count {
            Some(count) => self.data(&(count as u64).to_le_bytes()),
            None => self.mark("?"),
        }
    }

    #[inline]
    fn variant(&mut self, kind: &str, name: &str, index: u32, variant: &str) -> &mut Self {
        self.mark(kind)
            .mark(name)
            .mark(variant)
            .data(&index.to_le_bytes())
    }
}

/// Why a value would not serialize.
#[derive(Debug)]
pub(crate) struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

impl ser::Error for Refusal {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self(cause.to_string())
    }
}

type Done = Result<(), Refusal>;

macro_rules! whole_numbers {
    ($($method:ident $type:ty),*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Done {
            self.whole = Some((value < <$type>::default(), value.abs_diff(0).into()));
            self.mark(stringify!($type)).data(&value.to_le_bytes());
            Ok(())
        }
    )*};
}

/// Methods that each note something, and then either end a value or open its parts.
macro_rules! notes {
    ($returns:ty, $finish:expr; $($method:ident($this:ident $(, $name:ident: $type:ty)*) $note:expr;)*) => {$(
        #[inline]
        fn $method(self $(, $name: $type)*) -> Result<$returns, Refusal> {
            let $this = self;
            Ok($finish($note))
        }
    )*};
}

impl ser::Serializer for &mut LabelSerializer<'_> {
    type Ok = ();
    type Error = Refusal;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    whole_numbers!(
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128
    );

    notes! { (), |_| ();
        serialize_bool(it, value: bool) it.mark("bool").data(&[value.into()]);
        serialize_f32(it, value: f32) it.mark("f32").data(&value.to_le_bytes());
        serialize_f64(it, value: f64) it.mark("f64").data(&value.to_le_bytes());
        serialize_char(it, value: char) it.mark("char").data(value.encode_utf8(&mut [0; 4]).as_bytes());
        serialize_bytes(it, value: &[u8]) it.mark("bytes").count(Some(value.len())).data(value);
        serialize_none(it) it.mark("none").data(&[0]);
        serialize_unit(it) it.mark("unit");
        serialize_unit_struct(it, name: &'static str) it.mark("unit struct").mark(name);
        serialize_unit_variant(it, name: &'static str, index: u32, variant: &'static str)
            it.variant("unit variant", name, index, variant);
    }

    notes! { Self, std::convert::identity;
        serialize_seq(it, count: Option<usize>) it.mark("seq").count(count);
        serialize_map(it, count: Option<usize>) it.mark("map").count(count);
        serialize_tuple(it, _count: usize) it.mark("tuple");
        serialize_tuple_struct(it, name: &'static str, _count: usize) it.mark("tuple struct").mark(name);
        serialize_struct(it, name: &'static str, _count: usize) it.mark("struct").mark(name);
        serialize_tuple_variant(it, name: &'static str, index: u32, variant: &'static str, _count: usize)
            it.variant("tuple variant", name, index, variant);
        serialize_struct_variant(it, name: &'static str, index: u32, variant: &'static str, _count: usize)
            it.variant("struct variant", name, index, variant);
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Done {
        if !self.is_literal {
            self.mark("str").count(Some(value.len()));
        }
        self.data(value.as_bytes());
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Done {
        value.serialize(self.mark("some").data(&[1]))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Done {
        self.is_literal = name == LITERAL && self.is_outermost;
        value.serialize(self.mark("newtype").mark(name))
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Done {
        value.serialize(self.variant("newtype variant", name, index, variant))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The traits that take the parts of a value, by methods that may be given a part's name.
macro_rules! parts {
    ($($trait:ident: $($method:ident($($key:ident)?)),*;)*) => {$(
        impl ser::$trait for &mut LabelSerializer<'_> {
            type Ok = ();
            type Error = Refusal;

            $(
                #[inline]
                fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Done {
                    $(self.mark("field").mark($key);)?
                    value.serialize(&mut **self)
                }
            )*

            #[inline]
            fn end(self) -> Done {
                self.mark("end");
                Ok(())
            }
        }
    )*};
}

parts! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(key);
    SerializeStructVariant: serialize_field(key);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_are_the_bytes_that_bincode_writes() {
        #[derive(serde::Serialize)]
        enum Stop {
            Depot,
            Road(u8, char),
            Town { name: &'static str, at: [f32; 2] },
        }
        let value = (
            [
                Stop::Depot,
                Stop::Road(7, 'é'),
                Stop::Town {
                    name: "Ayr",
                    at: [0.5, -1.0],
                },
            ],
            vec![Some(-3i64), None],
            std::collections::BTreeMap::from([(true, 9u128)]),
            std::net::Ipv4Addr::LOCALHOST,
        );
        let mut bytes = Vec::new();
        let label = LabelSerializer::of(&value, Detail::Data, &mut bytes)
            .unwrap()
            .label();
        assert_eq!(label, Label::Name(&bincode::serialize(&value).unwrap()));
        let label = LabelSerializer::of(&(1u16, 2u8), Detail::Data, &mut bytes)
            .unwrap()
            .label();
        assert_eq!(label, Label::Number(0x02_0001));
    }
}
