//! Typed views of a buffer. All checks happen when one is opened, so reading cannot fail.

use std::ops::RangeInclusive;

use gltf_json::Index;
use gltf_json::accessor::{ComponentType, sparse};

use super::document::{Document, item, known, size};
use crate::assets::{Result, invalid};

pub(super) type AccessorId = Index<gltf_json::Accessor>;

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// The numbers in one element.
    pub width: usize,
    is_normalized: bool,
    /// Without them, every element is zero.
    dense: Option<Elements<'a>>,
    /// The places of the elements that are replaced, in order, and their replacements.
    sparse: Option<(Elements<'a>, Elements<'a>)>,
}

impl<'a> Accessor<'a> {
    /// `widths` are the sizes of element that the caller can use.
    pub fn open(document: &'a Document, id: AccessorId, widths: RangeInclusive<usize>) -> Result<Self> {
        let json = item(&document.root.accessors, id, "accessor")?;
        let open = || {
            let (count, width) = (size(json.count), known(&json.type_, "type")?.multiplicity());
            if !widths.contains(&width) {
                return Err(invalid(format!("its elements have {width} numbers where {} are needed", widths.start())));
            }
            let layout = Layout { kind: known(&json.component_type, "componentType")?.0, width, count };
            let offset = json.byte_offset.map_or(0, size);
            let dense = json.buffer_view.map(|view| Elements::new(document.view(view)?, offset, layout)).transpose()?;
            let sparse = json.sparse.as_ref().map(|sparse| open_sparse(document, sparse, layout)).transpose()?;
            Ok(Self { count, width, is_normalized: json.normalized, dense, sparse })
        };
        open().map_err(|error| error.within(format!("accessor {id}")))
    }

    /// The same, for an accessor that must have an element for each of `count` things.
    pub fn open_at_least(
        document: &'a Document,
        id: AccessorId,
        widths: RangeInclusive<usize>,
        count: usize,
    ) -> Result<Self> {
        let accessor = Self::open(document, id, widths)?;
        if accessor.count < count {
            return Err(invalid(format!("accessor {id} has {} elements where {count} are needed", accessor.count)));
        }
        Ok(accessor)
    }

    /// Reads integers as fractions of their range, whatever the file says.
    pub fn normalized(self) -> Self {
        Self { is_normalized: true, ..self }
    }

    /// The element at `index`, padded with zeros.
    pub fn get<const N: usize>(&self, index: usize) -> [f32; N] {
        let found = self.find(index);
        std::array::from_fn(|component| match found {
            Some((elements, index)) if component < self.width => elements.float(index, component, self.is_normalized),
            _ => 0.0,
        })
    }

    /// The element at `index`, as an index.
    pub fn integer(&self, index: usize) -> u32 {
        self.find(index).map_or(0, |(elements, index)| elements.integer(index))
    }

    fn find(&self, index: usize) -> Option<(&Elements<'a>, usize)> {
        if let Some((places, values)) = &self.sparse {
            let (mut low, mut high) = (0, places.layout.count);
            while low < high {
                let middle = low.midpoint(high);
                match (places.integer(middle) as usize).cmp(&index) {
                    std::cmp::Ordering::Less => low = middle + 1,
                    std::cmp::Ordering::Equal => return Some((values, middle)),
                    std::cmp::Ordering::Greater => high = middle,
                }
            }
        }
        self.dense.as_ref().map(|dense| (dense, index))
    }
}

fn open_sparse<'a>(
    document: &'a Document,
    json: &sparse::Sparse,
    whole: Layout,
) -> Result<(Elements<'a>, Elements<'a>)> {
    document.host.proceed()?;
    let (count, kind) = (size(json.count), known(&json.indices.component_type, "sparse componentType")?.0);
    let places = document.view(json.indices.buffer_view)?;
    let places = Elements::new(places, size(json.indices.byte_offset), Layout { kind, width: 1, count })?;
    if !(0..count).map(|i| places.integer(i) as usize).chain([whole.count]).is_sorted_by(|a, b| a < b) {
        return Err(invalid("its sparse indices are out of range or out of order"));
    }
    let values = document.view(json.values.buffer_view)?;
    Ok((places, Elements::new(values, size(json.values.byte_offset), Layout { count, ..whole })?))
}

#[derive(Clone, Copy)]
struct Layout {
    kind: ComponentType,
    width: usize,
    count: usize,
}

struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    layout: Layout,
}

impl<'a> Elements<'a> {
    fn new((view, stride): (&'a [u8], Option<usize>), offset: usize, layout: Layout) -> Result<Self> {
        let element = layout.width * layout.kind.size();
        let stride = stride.unwrap_or(element);
        if stride < element {
            return Err(invalid(format!("a stride of {stride} bytes is less than an element's {element}")));
        }
        let length = layout.count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(element));
        let bytes = view.get(offset..offset.saturating_add(length)).ok_or_else(|| {
            invalid(format!("its {} elements reach past the {} bytes of their buffer view", layout.count, view.len()))
        })?;
        Ok(Self { bytes, stride, layout })
    }

    fn bytes<const N: usize>(&self, index: usize, component: usize) -> [u8; N] {
        let start = index * self.stride + component * N;
        std::array::from_fn(|i| self.bytes[start + i])
    }

    fn float(&self, index: usize, component: usize, is_normalized: bool) -> f32 {
        let (value, greatest) = match self.layout.kind {
            ComponentType::F32 => return f32::from_le_bytes(self.bytes(index, component)),
            ComponentType::I8 => (i8::from_le_bytes(self.bytes(index, component)).into(), 127.0),
            ComponentType::U8 => (u8::from_le_bytes(self.bytes(index, component)).into(), 255.0),
            ComponentType::I16 => (i16::from_le_bytes(self.bytes(index, component)).into(), 32_767.0),
            ComponentType::U16 => (u16::from_le_bytes(self.bytes(index, component)).into(), 65_535.0),
            ComponentType::U32 => (u32::from_le_bytes(self.bytes(index, component)) as f32, u32::MAX as f32),
        };
        if is_normalized { f32::max(value / greatest, -1.0) } else { value }
    }

    fn integer(&self, index: usize) -> u32 {
        match self.layout.kind {
            ComponentType::I8 | ComponentType::U8 => u8::from_le_bytes(self.bytes(index, 0)).into(),
            ComponentType::I16 | ComponentType::U16 => u16::from_le_bytes(self.bytes(index, 0)).into(),
            ComponentType::U32 => u32::from_le_bytes(self.bytes(index, 0)),
            ComponentType::F32 => f32::from_le_bytes(self.bytes(index, 0)) as u32,
        }
    }
}
