-- One value sealed with the encryption key, so that a node with another key refuses to start. No merchant owns it.
create table encryption_check (
    only_row boolean primary key default true check (only_row),
    sealed   bytea not null
);
