-- A dashboard session, or a link that can be traded for one once. Either stands in for a key, and dies with it.
create table sign_in (
    merchant_id uuid not null,
    hash        bytea not null, -- of the token
    key_id      uuid not null,
    link        boolean not null,
    expires_at  timestamptz not null, -- real time
    primary key (merchant_id, hash),
    foreign key (merchant_id, key_id) references api_key
);
create index sign_in_by_hash on sign_in (hash);
