//! A Parquet file's schema: as columns, and as it is written again.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::errors::Result;
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor, Type, TypePtr};

use super::cell::Meaning;
use crate::io::rows::columns::{Column, Kind};

pub(super) fn describe(column: &ColumnDescPtr) -> Column {
    let kind = match (Meaning::of(column), column.physical_type()) {
        _ if column.max_rep_level() > 0 => Some(Kind::Text),
        (Meaning::Plain, Physical::FLOAT | Physical::DOUBLE)
        | (Meaning::Half | Meaning::Decimal(1..), _) => Some(Kind::Real),
        (Meaning::Plain, Physical::BYTE_ARRAY) => Some(Kind::Text),
        (Meaning::Plain | Meaning::Unsigned(_) | Meaning::Decimal(0), _) => None,
        _ => Some(Kind::Text),
    };
    let name = column.path().string();
    let name = name.split(".list.").next().unwrap_or("").to_owned();
    Column { name, kind }
}

/// The schema with `more` columns of text, and without the logical types that are too new to be written.
pub(super) fn for_copy<'a>(
    schema: &SchemaDescriptor,
    more: impl Iterator<Item = &'a str>,
) -> Result<SchemaDescriptor> {
    let text = |name: &str| {
        let field = Type::primitive_type_builder(name, Physical::BYTE_ARRAY)
            .with_logical_type(Some(LogicalType::String));
        field
            .with_repetition(Repetition::OPTIONAL)
            .build()
            .map(Arc::new)
    };
    let mut root = Type::clone(&*known(&schema.root_schema_ptr())?);
    if let Type::GroupType { fields, .. } = &mut root {
        fields.extend(more.map(text).collect::<Result<Vec<_>>>()?);
    }
    Ok(SchemaDescriptor::new(Arc::new(root)))
}

fn known(field: &TypePtr) -> Result<TypePtr> {
    let info = field.get_basic_info();
    let is_known = !matches!(info.logical_type_ref(), Some(LogicalType::_Unknown { .. }));
    let id = info.has_id().then(|| info.id());
    Ok(Arc::new(match &**field {
        Type::PrimitiveType { .. } if is_known => return Ok(field.clone()),
        &Type::PrimitiveType {
            physical_type,
            type_length,
            ..
        } => Type::primitive_type_builder(info.name(), physical_type)
            .with_repetition(info.repetition())
            .with_length(type_length)
            .with_id(id)
            .build()?,
        Type::GroupType { basic_info, fields } => {
            let fields = fields.iter().map(known).collect::<Result<_>>()?;
            match is_known || !info.has_repetition() {
                true => Type::GroupType {
                    basic_info: basic_info.clone(),
                    fields,
                },
                false => Type::group_type_builder(info.name())
                    .with_repetition(info.repetition())
                    .with_fields(fields)
                    .with_id(id)
                    .build()?,
            }
        }
    }))
}
