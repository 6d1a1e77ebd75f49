//! The prime field `F_p`, one element at a time.
