//! Typed indices, so that a job is never taken for a machine.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Instances are limited in size, so every index fits.
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its position, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

id! {
    /// A job, in the instance's order.
    JobId
}
id! {
    /// A machine.
    MachineId
}
id! {
    /// An operation. Those of one job are consecutive.
    OpId
}
