//! What a logbook keeps, and what it does when it cannot.
