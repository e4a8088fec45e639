//! Reading and writing bags, and the commands that work on them.

mod damage;
mod formats;
mod support;
mod writing;
