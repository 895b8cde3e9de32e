//! Arrays as the bytes of tensors, and back.

use crate::labels::Labels;
use mc_model::stored::{Array, Elements};
use safetensors::Dtype;
use safetensors::tensor::TensorView;
use serde_json::json;
use std::borrow::Cow;

pub(super) struct Tensor<'a> {
    pub(super) dtype: Dtype,
    pub(super) shape: Vec<usize>,
    pub(super) bytes: Cow<'a, [u8]>,
}

impl<'a> Tensor<'a> {
    pub(super) fn of(array: &'a Array<'_>) -> Self {
        let (dtype, bytes) = match &array.elements {
            Elements::F64(values) => (Dtype::F64, to_bytes(values)),
            Elements::F32(values) => (Dtype::F32, to_bytes(values)),
            Elements::U64(values) => (Dtype::U64, to_bytes(values)),
            Elements::U32(values) => (Dtype::U32, to_bytes(values)),
        };
        Self { dtype, shape: array.shape.clone(), bytes }
    }

    /// Ids are a tensor of JSON, because the header's size is capped.
    pub(super) fn of_ids(labels: &Labels) -> Self {
        Self::of_text(json!(labels.iter().collect::<Vec<_>>()).to_string())
    }

    pub(super) fn of_text(text: String) -> Self {
        Self { dtype: Dtype::U8, shape: vec![text.len()], bytes: text.into_bytes().into() }
    }
}

/// The numbers of a tensor. One of text has none.
pub(super) fn array_of(view: &TensorView<'_>) -> Option<Array<'static>> {
    let elements = match view.dtype() {
        Dtype::F64 => Elements::F64(from_bytes(view.data(), f64::from_le_bytes)),
        Dtype::F32 => Elements::F32(from_bytes(view.data(), f32::from_le_bytes)),
        Dtype::U64 => Elements::U64(from_bytes(view.data(), u64::from_le_bytes)),
        Dtype::U32 => Elements::U32(from_bytes(view.data(), u32::from_le_bytes)),
        _ => return None,
    };
    Some(Array { shape: view.shape().to_vec(), elements })
}

fn to_bytes<T: bytemuck::Pod>(values: &[T]) -> Cow<'_, [u8]> {
    let mut bytes = Cow::from(bytemuck::cast_slice::<_, u8>(values));
    if cfg!(target_endian = "big") {
        bytes.to_mut().chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
    }
    bytes
}

fn from_bytes<T: Clone, const N: usize>(bytes: &[u8], convert: fn([u8; N]) -> T) -> Cow<'static, [T]> {
    bytes.as_chunks().0.iter().copied().map(convert).collect()
}
