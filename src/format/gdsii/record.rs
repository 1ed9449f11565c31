//! The records of a GDSII stream: two bytes of length, one of type, one of data type, then data.

use std::borrow::Cow;

use crate::format::{ReadError, encoding};
use crate::geometry::Point;
use crate::layout::Unit;

pub(super) const HEADER: u8 = 0x00;
pub(super) const UNITS: u8 = 0x03;
pub(super) const ENDLIB: u8 = 0x04;
pub(super) const BGNSTR: u8 = 0x05;
pub(super) const STRNAME: u8 = 0x06;
pub(super) const ENDSTR: u8 = 0x07;
pub(super) const BOUNDARY: u8 = 0x08;
pub(super) const PATH: u8 = 0x09;
pub(super) const SREF: u8 = 0x0a;
pub(super) const AREF: u8 = 0x0b;
pub(super) const TEXT: u8 = 0x0c;
pub(super) const LAYER: u8 = 0x0d;
pub(super) const DATATYPE: u8 = 0x0e;
pub(super) const WIDTH: u8 = 0x0f;
pub(super) const XY: u8 = 0x10;
pub(super) const ENDEL: u8 = 0x11;
pub(super) const SNAME: u8 = 0x12;
pub(super) const COLROW: u8 = 0x13;
pub(super) const NODE: u8 = 0x15;
pub(super) const TEXTTYPE: u8 = 0x16;
pub(super) const STRING: u8 = 0x19;
pub(super) const STRANS: u8 = 0x1a;
pub(super) const MAG: u8 = 0x1b;
pub(super) const ANGLE: u8 = 0x1c;
pub(super) const PATHTYPE: u8 = 0x21;
pub(super) const BOX: u8 = 0x2d;
pub(super) const BOXTYPE: u8 = 0x2e;
pub(super) const BGNEXTN: u8 = 0x30;
pub(super) const ENDEXTN: u8 = 0x31;

/// The data type of integers of four bytes.
const LONG_INTEGERS: u8 = 3;

/// The record types of the format, by number. Any higher one is a vendor's own.
const NAMES: &str = "HEADER BGNLIB LIBNAME UNITS ENDLIB BGNSTR STRNAME ENDSTR BOUNDARY PATH SREF AREF \
    TEXT LAYER DATATYPE WIDTH XY ENDEL SNAME COLROW TEXTNODE NODE TEXTTYPE PRESENTATION SPACING STRING \
    STRANS MAG ANGLE UINTEGER USTRING REFLIBS FONTS PATHTYPE GENERATIONS ATTRTABLE STYPTABLE STRTYPE \
    ELFLAGS ELKEY LINKTYPE LINKKEYS NODETYPE PROPATTR PROPVALUE BOX BOXTYPE PLEX BGNEXTN ENDEXTN \
    TAPENUM TAPECODE STRCLASS RESERVED FORMAT MASK ENDMASKS LIBDIRSIZE SRFNAME LIBSECUR";

#[derive(Clone, Copy, Debug)]
pub(super) struct Record<'a> {
    pub kind: u8,
    data_type: u8,
    pub data: &'a [u8],
}

impl<'a> Record<'a> {
    #[inline]
    pub(super) fn first_of(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let &[high, low, kind, data_type] =
            bytes.first_chunk().ok_or_else(|| ReadError::truncated("ENDLIB"))?;
        let length = usize::from(u16::from_be_bytes([high, low]));
        if length < 4 {
            return Err(ReadError::malformed(format!("a record cannot be {length} bytes long")));
        }
        let data =
            bytes.get(4..length).ok_or_else(|| ReadError::truncated("the end of this record"))?;
        Ok(Self { kind, data_type, data })
    }

    pub(super) fn len(self) -> usize {
        4 + self.data.len()
    }

    /// Whether the record only describes the library, a text or a property.
    pub(super) fn has_no_bearing_on_geometry(self) -> bool {
        matches!(self.kind, 0x01 | 0x02 | 0x16..=0x19 | 0x1f | 0x20 | 0x22..=0x2c | 0x2f | 0x32..=0x3b)
    }

    /// Whether the record begins an element or lies between elements.
    pub(super) fn is_outside_elements(self) -> bool {
        matches!(self.kind, ENDSTR | BOUNDARY | PATH | SREF | AREF | TEXT | NODE | BOX)
    }

    pub(super) fn name(self) -> &'static str {
        name_of(self.kind).unwrap_or("unknown")
    }

    pub(super) fn misplaced(self, place: &str) -> ReadError {
        ReadError::malformed(match name_of(self.kind) {
            Some(name) => format!("a {name} record does not belong {place}"),
            None => format!(
                "record type {:#04x} is not part of GDSII, and may hold geometry",
                self.kind
            ),
        })
    }

    /// The `index`th value of `N` bytes.
    fn value<const N: usize>(self, index: usize) -> Result<[u8; N], ReadError> {
        let too_short =
            || ReadError::malformed(format!("this {} record is too short", self.name()));
        self.data.as_chunks().0.get(index).copied().ok_or_else(too_short)
    }

    /// An integer of two bytes, or of four where the record says so. The format calls these signed,
    /// but files use the whole range for layers and counts.
    pub(super) fn unsigned(self, index: usize) -> Result<u32, ReadError> {
        if self.data_type == LONG_INTEGERS && self.data.len() > 2 {
            self.value(index).map(u32::from_be_bytes)
        } else {
            self.value(index).map(|bytes| u16::from_be_bytes(bytes).into())
        }
    }

    pub(super) fn u16(self, index: usize) -> Result<u16, ReadError> {
        let value = self.unsigned(index)?;
        value.try_into().map_err(|_| {
            ReadError::malformed(format!("{value} is too large for a {} record", self.name()))
        })
    }

    pub(super) fn i32(self) -> Result<i32, ReadError> {
        self.value(0).map(i32::from_be_bytes)
    }

    /// A sign bit, a power of 16 in excess 64, and a fraction of 56 bits.
    pub(super) fn real(self, index: usize) -> Result<f64, ReadError> {
        let bits = u64::from_be_bytes(self.value(index)?);
        let exponent = (bits >> 56) as i32 & 0x7f;
        let fraction = bits & ((1 << 56) - 1);
        let magnitude = libm::ldexp(fraction as f64, 4 * (exponent - 64) - 56);
        Ok(if bits >> 63 == 1 { -magnitude } else { magnitude })
    }

    /// The database unit of a UNITS record.
    pub(super) fn unit(self) -> Result<Unit, ReadError> {
        match self.real(1)? {
            metres if metres > 0.0 => Ok(Unit::of_microns(metres * 1e6)),
            metres => {
                Err(ReadError::malformed(format!("a database unit of {metres} m is not positive")))
            }
        }
    }

    pub(super) fn text(self) -> Cow<'a, str> {
        encoding::decode_unmarked(self.data.split(|&byte| byte == 0).next().unwrap_or_default())
    }

    pub(super) fn points(self) -> Result<impl Iterator<Item = Point>, ReadError> {
        let (points, []) = self.data.as_chunks::<8>() else {
            return Err(ReadError::malformed(
                "this XY record does not hold a whole number of points",
            ));
        };
        Ok(points.iter().map(|&bytes| {
            let both = i64::from_be_bytes(bytes);
            [both >> 32, (both as i32).into()]
        }))
    }
}

pub(super) fn name_of(kind: u8) -> Option<&'static str> {
    NAMES.split(' ').nth(kind.into())
}
