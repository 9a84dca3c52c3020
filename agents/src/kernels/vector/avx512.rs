//! AVX-512: 32 lanes of 16 bits, or 16 of 32.

// Safety: each block runs instructions that `Avx512::detect` found, on values or on a slice cut to one register.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Cpu, Ints, Vector, operators};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        has_all.then_some(Self(()))
    }
}

impl Cpu for Avx512 {
    type Shorts = U16x32;
    type Ints = I32x16;

    #[inline(always)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,popcnt")]
        fn switched_on<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        unsafe { switched_on(code) }
    }
}

#[derive(Clone, Copy)]
pub struct U16x32(__m512i);

operators!(U16x32: Add add _mm512_add_epi16);

impl Vector for U16x32 {
    type Cpu = Avx512;
    type Item = u16;
    const WIDTH: usize = 32;

    #[inline(always)]
    fn splat(_: Avx512, item: u16) -> Self {
        Self(unsafe { _mm512_set1_epi16(item as i16) })
    }

    #[inline(always)]
    fn load(_: Avx512, items: &[u16]) -> Self {
        Self(unsafe { _mm512_loadu_si512(items[..Self::WIDTH].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, items: &mut [u16]) {
        unsafe { _mm512_storeu_si512(items[..Self::WIDTH].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_epu16(self.0, other.0) })
    }

    #[inline(always)]
    fn greatest(self) -> u16 {
        unsafe {
            let (low, high) =
                (_mm512_castsi512_si256(self.0), _mm512_extracti64x4_epi64::<1>(self.0));
            _mm256_reduce_max_epu16(_mm256_max_epu16(low, high))
        }
    }

    #[inline(always)]
    fn equal_bits(self, other: Self) -> u32 {
        unsafe { _mm512_cmpeq_epi16_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, table: &[Self; N]) -> Self {
        Self(unsafe {
            match table[..] {
                [only] => _mm512_permutexvar_epi16(self.0, only.0),
                [a, b] => _mm512_permutex2var_epi16(a.0, self.0, b.0),
                [a, b, c, d] => _mm512_mask_blend_epi16(
                    _mm512_test_epi16_mask(self.0, _mm512_set1_epi16(64)),
                    _mm512_permutex2var_epi16(a.0, self.0, b.0),
                    _mm512_permutex2var_epi16(c.0, self.0, d.0),
                ),
                _ => unreachable!("a table has one, two or four registers"),
            }
        })
    }
}

#[derive(Clone, Copy)]
pub struct I32x16(__m512i);

operators!(I32x16: Add add _mm512_add_epi32, Sub sub _mm512_sub_epi32);
operators!(I32x16: BitAnd bitand _mm512_and_epi32, BitOr bitor _mm512_or_epi32);
operators!(I32x16: BitXor bitxor _mm512_xor_epi32);

impl Vector for I32x16 {
    type Cpu = Avx512;
    type Item = i32;
    const WIDTH: usize = 16;

    #[inline(always)]
    fn splat(_: Avx512, item: i32) -> Self {
        Self(unsafe { _mm512_set1_epi32(item) })
    }

    #[inline(always)]
    fn load(_: Avx512, items: &[i32]) -> Self {
        Self(unsafe { _mm512_loadu_si512(items[..Self::WIDTH].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, items: &mut [i32]) {
        unsafe { _mm512_storeu_si512(items[..Self::WIDTH].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn greatest(self) -> i32 {
        unsafe { _mm512_reduce_max_epi32(self.0) }
    }

    #[inline(always)]
    fn equal_bits(self, other: Self) -> u32 {
        unsafe { _mm512_cmpeq_epi32_mask(self.0, other.0) }.into()
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, table: &[Self; N]) -> Self {
        Self(unsafe {
            match table[..] {
                [only] => _mm512_permutexvar_epi32(self.0, only.0),
                [a, b] => _mm512_permutex2var_epi32(a.0, self.0, b.0),
                [a, b, c, d] => _mm512_mask_blend_epi32(
                    _mm512_test_epi32_mask(self.0, _mm512_set1_epi32(32)),
                    _mm512_permutex2var_epi32(a.0, self.0, b.0),
                    _mm512_permutex2var_epi32(c.0, self.0, d.0),
                ),
                _ => unreachable!("a table has one, two or four registers"),
            }
        })
    }
}

impl std::ops::Not for I32x16 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self(unsafe { _mm512_set1_epi32(-1) })
    }
}

/// The compiler keeps the comparisons' results in mask registers.
impl Ints for I32x16 {
    #[inline(always)]
    fn below(self, other: Self) -> Self {
        Self(unsafe { _mm512_movm_epi32(_mm512_cmplt_epi32_mask(self.0, other.0)) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self(unsafe { _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(self.0, other.0)) })
    }

    #[inline(always)]
    fn select(self, holds: Self, fails: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_epi32(_mm512_movepi32_mask(self.0), fails.0, holds.0) })
    }

    #[inline(always)]
    fn look_nearby(self, table: Self) -> Self {
        Self(unsafe {
            _mm512_castps_si512(_mm512_permutevar_ps(_mm512_castsi512_ps(table.0), self.0))
        })
    }
}
