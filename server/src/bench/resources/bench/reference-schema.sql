-- The least that any design stores for 100,000 monthly subscriptions, all due at once.
create table customer (id uuid primary key, name text not null);

create table subscription (
    id uuid primary key, customer_id uuid not null references customer, plan text not null, amount bigint not null,
    status text not null, period_start timestamptz not null, period_end timestamptz not null,
    version int not null default 0);
create index on subscription (customer_id);
create index on subscription (period_end) where status = 'active';

create table invoice (
    id uuid primary key, customer_id uuid not null references customer,
    subscription_id uuid not null references subscription,
    period_start timestamptz not null, period_end timestamptz not null, currency text not null, total bigint not null,
    status text not null, created_at timestamptz not null default now(), paid_at timestamptz,
    unique (subscription_id, period_start));
create index on invoice (customer_id, created_at);
create index on invoice (created_at) where status = 'open';

create table invoice_line (
    id uuid primary key, invoice_id uuid not null references invoice, description text not null,
    period_start timestamptz not null, period_end timestamptz not null, amount bigint not null);
create index on invoice_line (invoice_id);

create table payment (
    id uuid primary key, invoice_id uuid not null references invoice, amount bigint not null, status text not null,
    gateway_ref text, created_at timestamptz not null default now());
create index on payment (invoice_id);
create index on payment (created_at) where status = 'pending';

create table event (
    id uuid primary key, seq bigint generated always as identity unique, type text not null, object_id uuid not null,
    body jsonb not null, created_at timestamptz not null default now());
create index on event (object_id);

insert into customer select gen_random_uuid(), 'c' || n from generate_series(1, 100000) n;
insert into subscription
    select gen_random_uuid(), id, 'basic', 3000, 'active', began, began + interval '1 month'
    from (select id, timestamptz '2025-01-10' + random() * interval '1 day' as began from customer) customers;
