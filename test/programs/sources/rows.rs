// One type or more for each way to declare one. The tests add the macros and a `main`.

mod limits {
    pub type Code = u16;
    pub const BASE: Code = 1 << 8;
    pub(crate) const COUNT: usize = 2 + 1;
}
use limits::{Code, BASE as FIRST};

#[repr(u16)]
pub enum Closed { A = FIRST + 1, B, C = b'x' as Code, D = Code::MAX }

#[repr(u64)]
pub enum Huge { Odd = (1 << 53) + 1, Next, Top = !0 }

#[repr(i8)]
#[non_exhaustive]
pub enum Growing { Low = -128, High = i8::MAX }

int_enum! { pub enum Small { One = 1, Two } }

int_enum! { #[repr(i32)] pub enum Signed { Minus = -70_000 } }

#[pod_enum]
#[repr(u32)]
pub enum Pod { Big = 0x8000_0000 }

#[open_enum]
#[repr(u8)]
pub enum Attributed { Zero, Seven = 7, Eight }

open_enum! { pub enum Declared: Code { FIRST = 1, SAME = Self::FIRST.0, LAST = 0xfff0 } }

#[from_to_other(base_type = u16, derive_compare = "as_int")]
pub enum Converted { Low = 2, High = 0x300, Other(u16) }

#[repr(u8)]
pub enum Caught {
    #[num_enum(alternatives = [2, 10..=12])]
    One = 1,
    #[num_enum(catch_all)]
    Other(u8) = 4,
    Five,
}

pub enum Matched { Text, Voice, Thread, Unknown(i16) }

const VOICE: i16 = 2;

impl From<i16> for Matched {
    fn from(value: i16) -> Self {
        match value {
            -5 => Self::Text,
            VOICE | 7 => Matched::Voice,
            10..=12 | 20..22 => { Self::Thread }
            other => Self::Unknown(other),
        }
    }
}

bitflags::bitflags! {
    #[repr(transparent)]
    pub struct Access: u32 {
        const READ = 1;
        const TOP = 1 << 31;
        const BOTH = Self::READ.bits() | Self::TOP.bits;
    }
}

#[repr(transparent)]
pub struct Id(u32, core::marker::PhantomData<u8>);

#[repr(C)]
pub struct Pair(i8, Id);

#[repr(C, packed)]
pub struct Packet {
    r#type: Closed,
    pair: Pair,
    mac: [u8; limits::COUNT * 2],
    wide: i128,
    access: Access,
    open: Declared,
    name: [core::ffi::c_char; 2],
    pad: [i8; 9 - core::mem::size_of::<Pair>()],
}

#[repr(C)]
pub union Either { number: u16, flag: bool }

#[repr(u8)]
pub enum Event { Stop = 3, Move { x: u8, y: u32 } = 7, Say(Small) }

#[repr(C, u8)]
pub enum CEvent { Stop, Move { x: u8, y: u32 } }
