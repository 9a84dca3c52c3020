//! AVX2: 16 lanes of 16 bits, or 8 of 32.

// Safety: each block runs instructions that `Avx2::detect` found, on values or on a slice cut to one register.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Cpu, Ints, Vector, operators};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        has_all.then_some(Self(()))
    }
}

impl Cpu for Avx2 {
    type Shorts = U16x16;
    type Ints = I32x8;

    #[inline(always)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn switched_on<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        unsafe { switched_on(code) }
    }
}

#[derive(Clone, Copy)]
pub struct U16x16(__m256i);

operators!(U16x16: Add add _mm256_add_epi16);

impl U16x16 {
    /// A look-up in one register. Bytes can only be shuffled within each half, so both halves are tried.
    #[inline(always)]
    fn look_in(self, table: Self) -> Self {
        Self(unsafe {
            let own_half = _mm256_set_epi64x(-1, -1, 0, 0);
            let crosses = _mm256_xor_si256(_mm256_slli_epi16::<3>(self.0), own_half);
            let swapped = _mm256_permute2x128_si256::<1>(table.0, table.0);
            let (near, far) =
                (_mm256_shuffle_epi8(table.0, self.0), _mm256_shuffle_epi8(swapped, self.0));
            _mm256_blendv_epi8(near, far, crosses)
        })
    }

    /// Takes `high` where the address's bytes have this many bits above a set one.
    #[inline(always)]
    fn choose<const ABOVE: i32>(self, low: Self, high: Self) -> Self {
        Self(unsafe { _mm256_blendv_epi8(low.0, high.0, _mm256_slli_epi16::<ABOVE>(self.0)) })
    }
}

impl Vector for U16x16 {
    type Cpu = Avx2;
    type Item = u16;
    const WIDTH: usize = 16;

    #[inline(always)]
    fn splat(_: Avx2, item: u16) -> Self {
        Self(unsafe { _mm256_set1_epi16(item as i16) })
    }

    #[inline(always)]
    fn load(_: Avx2, items: &[u16]) -> Self {
        Self(unsafe { _mm256_loadu_si256(items[..Self::WIDTH].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, items: &mut [u16]) {
        unsafe { _mm256_storeu_si256(items[..Self::WIDTH].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm256_max_epu16(self.0, other.0) })
    }

    /// The processor only finds the least lane, so it is given the complement.
    #[inline(always)]
    fn greatest(self) -> u16 {
        unsafe {
            let half = _mm_max_epu16(
                _mm256_castsi256_si128(self.0),
                _mm256_extracti128_si256::<1>(self.0),
            );
            !(_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(half, _mm_set1_epi16(-1)))) as u16)
        }
    }

    #[inline(always)]
    fn equal_bits(self, other: Self) -> u32 {
        unsafe {
            let equal = _mm256_cmpeq_epi16(self.0, other.0);
            let (low, high) = (_mm256_castsi256_si128(equal), _mm256_extracti128_si256::<1>(equal));
            _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u32
        }
    }

    /// The places of its two bytes.
    #[inline(always)]
    fn address(lane: usize) -> u16 {
        (lane * 0x0202 + 0x0100) as u16
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, table: &[Self; N]) -> Self {
        match table[..] {
            [only] => self.look_in(only),
            [a, b] => self.choose::<2>(self.look_in(a), self.look_in(b)),
            [a, b, c, d] => self.choose::<1>(
                self.choose::<2>(self.look_in(a), self.look_in(b)),
                self.choose::<2>(self.look_in(c), self.look_in(d)),
            ),
            _ => unreachable!("a table has one, two or four registers"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct I32x8(__m256i);

operators!(I32x8: Add add _mm256_add_epi32, Sub sub _mm256_sub_epi32);
operators!(I32x8: BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256);
operators!(I32x8: BitXor bitxor _mm256_xor_si256);

impl I32x8 {
    #[inline(always)]
    fn look_in(self, table: Self) -> Self {
        Self(unsafe { _mm256_permutevar8x32_epi32(table.0, self.0) })
    }

    /// Takes `high` where the address has this many bits above a set one.
    #[inline(always)]
    fn choose<const ABOVE: i32>(self, low: Self, high: Self) -> Self {
        Self(unsafe { _mm256_slli_epi32::<ABOVE>(self.0) }).select(high, low)
    }
}

impl Vector for I32x8 {
    type Cpu = Avx2;
    type Item = i32;
    const WIDTH: usize = 8;

    #[inline(always)]
    fn splat(_: Avx2, item: i32) -> Self {
        Self(unsafe { _mm256_set1_epi32(item) })
    }

    #[inline(always)]
    fn load(_: Avx2, items: &[i32]) -> Self {
        Self(unsafe { _mm256_loadu_si256(items[..Self::WIDTH].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, items: &mut [i32]) {
        unsafe { _mm256_storeu_si256(items[..Self::WIDTH].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm256_max_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn greatest(self) -> i32 {
        unsafe {
            let four = _mm_max_epi32(
                _mm256_castsi256_si128(self.0),
                _mm256_extracti128_si256::<1>(self.0),
            );
            let two = _mm_max_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_max_epi32(two, _mm_shuffle_epi32::<1>(two)))
        }
    }

    #[inline(always)]
    fn equal_bits(self, other: Self) -> u32 {
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.equals(other).0)) as u32 }
    }

    #[inline(always)]
    fn look_up<const N: usize>(self, table: &[Self; N]) -> Self {
        match table[..] {
            [only] => self.look_in(only),
            [a, b] => self.choose::<28>(self.look_in(a), self.look_in(b)),
            [a, b, c, d] => self.choose::<27>(
                self.choose::<28>(self.look_in(a), self.look_in(b)),
                self.choose::<28>(self.look_in(c), self.look_in(d)),
            ),
            _ => unreachable!("a table has one, two or four registers"),
        }
    }
}

impl std::ops::Not for I32x8 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self(unsafe { _mm256_set1_epi32(-1) })
    }
}

impl Ints for I32x8 {
    #[inline(always)]
    fn below(self, other: Self) -> Self {
        Self(unsafe { _mm256_cmpgt_epi32(other.0, self.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self(unsafe { _mm256_cmpeq_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn select(self, holds: Self, fails: Self) -> Self {
        Self(unsafe {
            let (holds, fails) = (_mm256_castsi256_ps(holds.0), _mm256_castsi256_ps(fails.0));
            _mm256_castps_si256(_mm256_blendv_ps(fails, holds, _mm256_castsi256_ps(self.0)))
        })
    }

    #[inline(always)]
    fn look_nearby(self, table: Self) -> Self {
        Self(unsafe {
            _mm256_castps_si256(_mm256_permutevar_ps(_mm256_castsi256_ps(table.0), self.0))
        })
    }
}
