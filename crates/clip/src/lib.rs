//! Outcodes, Cohen–Sutherland and Sutherland–Hodgman.
