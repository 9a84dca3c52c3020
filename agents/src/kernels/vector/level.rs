//! Which instructions are used: the widest that the processor has and `ATEAM_VECTOR` allows.

use std::sync::LazyLock;

#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Level {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

static SETTING: LazyLock<Result<Level, String>> = LazyLock::new(|| {
    let mut levels = Level::available();
    let setting = std::env::var_os("ATEAM_VECTOR").unwrap_or_default();
    match &*setting.to_string_lossy() {
        "" | "on" => {}
        "avx2" => levels.truncate(2),
        "off" => levels.truncate(1),
        other => return Err(format!("{other:?} is no setting: give on, off or avx2")),
    }
    Ok(levels[levels.len() - 1])
});

/// The complaint about `ATEAM_VECTOR`, for a runtime to refuse to start with.
#[doc(hidden)]
pub fn check_vector_setting() -> Result<(), &'static str> {
    SETTING.as_ref().map(|_| ()).map_err(String::as_str)
}

impl Level {
    pub fn chosen() -> Self {
        *SETTING.as_ref().unwrap_or(&Self::Scalar)
    }

    /// All that the processor has, from the narrowest.
    pub fn available() -> Vec<Self> {
        let mut levels = vec![Self::Scalar];
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = Avx2::detect() {
            levels.push(Self::Avx2(cpu));
            levels.extend(Avx512::detect().map(Self::Avx512));
        }
        levels
    }
}

/// Evaluates an `Option` with a level's [`Cpu`](super::Cpu), whose type differs by level. `None` for scalar.
macro_rules! with_cpu {
    ($level:expr, |$cpu:ident| $option:expr) => {
        match $level {
            $crate::kernels::vector::Level::Scalar => None,
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::vector::Level::Avx2($cpu) => $option,
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::vector::Level::Avx512($cpu) => $option,
        }
    };
}
pub(crate) use with_cpu;
