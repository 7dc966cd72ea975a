-- Gives money books of its own. Documents and movements are only ever added; what changes often lives in narrow
-- tables, whose rows exist only while something is unpaid, under way or due.
--
-- A `subject_id` names what work is done under: a subscription, a one-off invoice, or a customer, whose credit expires.
-- A json column carries the version of its form as `v`; one without it is version 1.
-- An index that is meant for lists only has a condition that is always true, as V1 explains.
--
-- The script is one transaction. Indexes and foreign keys come last, since that is faster than keeping them up.

do $$ begin raise notice 'Step 1 of 6: invoices'; end $$;

alter table invoice rename to old_invoice;
alter table payment rename to old_payment;

-- An invoice as it was issued. What is paid on it is the sum of its payments, credit movements and credit notes.
create table invoice (
    merchant_id     uuid not null,
    id              uuid not null,
    number          bigint not null,
    customer_id     uuid not null,
    subscription_id uuid, -- null for a one-off invoice
    cycle           int,  -- null unless it begins a period
    currency        text not null,
    period_start    timestamptz not null,
    period_end      timestamptz not null,
    total           bigint not null,
    due_at          timestamptz, -- null if a card is charged for it
    earned_by       timestamptz, -- when its last fee in advance is earned; null if it has none
    created_at      timestamptz not null,
    document        json not null -- its lines and both parties
);
insert into invoice
select old.merchant_id, old.id, number, customer_id, subscription_id, cycle, currency, period_start, period_end, total,
    null,
    (select max((line -> 'period' ->> 'end')::timestamptz) from json_array_elements(lines) line
     where line ->> 'type' in ('RECURRING', 'SEAT', 'PRORATION')),
    old.created_at,
    json_strip_nulls(json_build_object(
        'v', 1,
        'lines', lines,
        'seller', json_build_object('name', merchant.name, 'address', merchant.address),
        'buyer', json_build_object('name', nullif(trim(concat_ws(' ', first_name, last_name)), ''), 'email', email)))
from old_invoice old
    join merchant on merchant.id = old.merchant_id
    join customer on (customer.merchant_id, customer.id) = (old.merchant_id, customer_id);

-- The status of each invoice that is not paid, and how its collection stands.
create table receivable (
    merchant_id     uuid not null,
    subject_id      uuid not null,
    invoice_id      uuid not null,
    status          text not null check (status <> 'paid'),
    collect_at      timestamptz, -- when to try again after a failure that was not the customer's
    write_off_waits boolean not null,
    overdue         boolean not null,
    dunning         json, -- only for a one-off invoice
    created_at      timestamptz not null -- the invoice's
);
insert into receivable
select merchant_id, subscription_id, id, status, collect_at, write_off_waits, false, null, created_at
from old_invoice where status <> 'paid';

create table credit_note (
    merchant_id uuid not null,
    invoice_id  uuid not null,
    id          uuid not null,
    number      bigint not null,
    customer_id uuid not null,
    origin      text not null,
    total       bigint not null check (total > 0),
    off_invoice bigint not null check (off_invoice >= 0), -- lowered what was due
    to_credit   bigint not null check (to_credit >= 0),   -- the rest of the total is given back as money
    earned_by   timestamptz not null, -- when the last period that it credits ends
    created_at  timestamptz not null,
    document    json not null, -- its lines and reason; the parties are the invoice's
    check (off_invoice + to_credit <= total)
);
insert into counter select id, 'credit_notes', 0 from merchant;

do $$ begin raise notice 'Step 2 of 6: payments'; end $$;

-- A charge or refund whose outcome is not known yet. It is committed before the gateway hears of it, and its id is the
-- idempotency key. The primary key allows one for an invoice. Once it is answered, it becomes a payment with that id.
create table attempt (
    merchant_id       uuid not null,
    subject_id        uuid not null,
    invoice_id        uuid not null,
    id                uuid not null,
    customer_id       uuid not null,
    payment_method_id uuid not null,
    kind              text not null,
    status            text not null check (status in ('pending', 'unknown')),
    amount            bigint not null check (amount > 0),
    awaits_note       bigint not null, -- the part of a refund that gets its credit note only when it succeeds
    attempted_at      timestamptz not null,
    gateway_reference text,
    code              text, -- why it is unknown
    status_checks     int not null, -- times that the gateway gave no clear answer
    lease_until       timestamptz not null -- real time; until then, one node is asking the gateway
);
insert into attempt
select old.merchant_id, old.subscription_id, invoice_id, old.id, customer_id, payment_method_id, kind, old.status, amount,
    case kind when 'refund' then amount else 0 end, attempted_at, gateway_reference, code, asks, lease_until
from old_payment old join old_invoice on (old_invoice.merchant_id, old_invoice.id) = (old.merchant_id, invoice_id)
where lease_until is not null;

-- A charge or refund that was paid, was declined or failed.
create table payment (
    merchant_id       uuid not null,
    invoice_id        uuid not null,
    id                uuid not null,
    payment_method_id uuid, -- null for money that moved outside the gateway
    kind              text not null,
    status            text not null check (status in ('paid', 'declined', 'failed')),
    amount            bigint not null check (amount > 0),
    awaits_note       bigint not null,
    attempted_at      timestamptz not null,
    paid_at           timestamptz check ((paid_at is not null) = (status = 'paid')),
    reference         text, -- the gateway's id for it, or the merchant's note on money that moved elsewhere
    code              text, -- why it was declined or failed
    hard_decline      boolean not null
);
insert into payment
select merchant_id, invoice_id, id, payment_method_id, kind, status, amount, case kind when 'refund' then amount else 0 end,
    attempted_at, case status when 'paid' then attempted_at end, gateway_reference, code, hard_decline
from old_payment where lease_until is null;

do $$ begin raise notice 'Step 3 of 6: write-offs, voids, refunds and prorations'; end $$;

-- A change to what an invoice is worth, for which no money moves and no document is issued.
create table adjustment (
    merchant_id uuid not null,
    invoice_id  uuid not null,
    id          uuid not null,
    kind        text not null,
    amount      bigint not null, -- negative where it undoes an earlier one
    line        int, -- the position of the line that it concerns, from 0
    created_at  timestamptz not null
);

-- An id that sorts beside `id`, and differs from it by `salt`.
create function pg_temp.beside(id uuid, salt text) returns uuid language sql immutable
    return (left(id::text, 24) || left(md5(id || salt), 12))::uuid;

-- Release 0.1.0 did not date these. The event that told of each does, if it is still kept.
insert into adjustment
select merchant_id, id, pg_temp.beside(id, status),
    case status when 'void' then 'voided' when 'carried' then 'carried' else 'written_off' end,
    total - credit_used - waived, null::int,
    coalesce(
        (select min(event.created_at) from event
         where event.subscription_id = old.subscription_id and event.merchant_id = old.merchant_id
           and event.created_at >= old.created_at
           and case status
               when 'void' then type = 'invoice.voided' and position(convert_to(old.id::text, 'UTF8') in data) > 0
               when 'uncollectible' then type in ('dunning.exhausted', 'subscription.cancelled') end),
        created_at)
from old_invoice old where status in ('void', 'carried', 'uncollectible') and total - credit_used - waived > 0
union all
select merchant_id, id, pg_temp.beside(id, 'waived'), 'waived', waived, null, created_at from old_invoice where waived > 0
union all
select merchant_id, invoice_id, pg_temp.beside(id, 'refunded'), 'refunded', amount, null, paid_at
from payment where kind = 'refund' and status = 'paid';

-- A credit for unused time gives back part of the line before it for the same component and end of period. Knowing
-- which line lets a later refund take that credit into account. A line that waits has no invoice and comes last.
create temporary table reversal on commit drop as
with changed as (
    select merchant_id, subscription_id from old_invoice where lines::text like '%"PRORATION"%'
    union
    select merchant_id, id from subscription where state::text like '%"PRORATION"%'),
billed as (
    select merchant_id, subscription_id, id as invoice_id, number, status, position, line
    from changed join old_invoice using (merchant_id, subscription_id),
        json_array_elements(lines) with ordinality as each (line, position)
    union all
    select changed.merchant_id, id, null, null, 'waiting', position, line
    from changed join subscription on (subscription.merchant_id, id) = (changed.merchant_id, subscription_id),
        json_array_elements(state -> 'unbilled' -> 'lines') with ordinality as each (line, position)),
paired as (
    select merchant_id, subscription_id, invoice_id, status, position, net, (line -> 'period' ->> 'start')::timestamptz as at,
        lag(invoice_id) over same as reversed_id, (lag(position) over same)::int - 1 as reversed_line,
        lag(net) over same as reversed_net
    from billed, lateral (
        select coalesce((line ->> 'amount')::bigint, 0) - coalesce((line ->> 'discount')::bigint, 0) as net) amounts
    where line ->> 'type' in ('RECURRING', 'SEAT', 'PRORATION')
    window same as (
        partition by merchant_id, subscription_id, line ->> 'component', line -> 'period' ->> 'end' order by number, position))
select * from paired
where net < 0 and reversed_net > 0 and reversed_id is not null and reversed_id is distinct from invoice_id;
create index on reversal (subscription_id);

insert into adjustment
select merchant_id, reversed_id, pg_temp.beside(reversed_id, 'reversed' || reversed_line), 'reversed', -net, reversed_line, at
from reversal;

do $$ begin raise notice 'Step 4 of 6: credit'; end $$;

-- One change of one lot of a customer's credit. A lot is credit that came at one time, on one set of terms.
create table credit_movement (
    merchant_id    uuid not null,
    customer_id    uuid not null,
    id             uuid not null,
    type           text not null,
    amount         bigint not null,
    price          bigint not null, -- for prepaid credit, what the amount was bought for
    currency       text not null,
    lot_id         uuid not null,
    expires_at     timestamptz, -- the lot's
    origin_id      uuid,        -- the lot's: the invoice whose refund takes it back
    invoice_id     uuid,
    credit_note_id uuid,
    description    text,
    created_at     timestamptz not null
);

-- What is left of each lot that is not used up.
create table credit_lot (
    merchant_id uuid not null,
    customer_id uuid not null,
    id          uuid not null,
    currency    text not null,
    expires_at  timestamptz,
    origin_id   uuid,
    remaining   bigint not null check (remaining > 0)
);

-- Each negative invoice becomes a lot, and the credit that invoices used is taken from the lots in order. A balance
-- that differs from what the invoices leave was set by hand, and the difference is granted or taken back.
create temporary table credit_flow on commit drop as
with documented as (
    select merchant_id, customer_id, currency, id as invoice_id, number, created_at,
        case when total < 0 then -total else -credit_used end as amount,
        (select reversed_id from reversal
         where total < 0 and (reversal.subscription_id, reversal.invoice_id) = (old.subscription_id, old.id)
         order by net limit 1) as origin_id
    from old_invoice old where total < 0 or credit_used > 0),
by_hand as (
    select merchant_id, customer_id, currency, sum(amount)::bigint as amount
    from (select merchant_id, customer_id, currency, amount from credit_balance
          union all select merchant_id, customer_id, currency, -amount from documented) both_sides
    group by merchant_id, customer_id, currency having sum(amount) <> 0),
flows as (
    select pg_temp.beside(invoice_id, 'credit') as id, * from documented
    union all
    select pg_temp.beside(customer_id, currency), merchant_id, customer_id, currency, null,
        case when amount > 0 then 0 end, coalesce(clock, date_trunc('second', now())), amount, null
    from by_hand join merchant on merchant.id = merchant_id)
select *, sum(abs(amount)) over (partition by merchant_id, customer_id, currency, amount > 0 order by number) as through
from flows;

insert into credit_movement
select merchant_id, customer_id, id, case when invoice_id is null then 'granted' else 'negative_invoice' end, amount, 0,
    currency, id, null::timestamptz, origin_id, invoice_id, null::uuid, null, created_at
from credit_flow where amount > 0
union all
select merchant_id, customer_id, pg_temp.beside(used.id, lot.id::text),
    case when used.invoice_id is null then 'revoked' else 'applied' end,
    greatest(used.through + used.amount, lot.through - lot.amount) - least(used.through, lot.through), 0,
    currency, lot.id, null, lot.origin_id, used.invoice_id, null, null, used.created_at
from credit_flow used join credit_flow lot using (merchant_id, customer_id, currency)
where used.amount < 0 and lot.amount > 0
  and used.through + used.amount < lot.through and lot.through - lot.amount < used.through;

insert into credit_lot
select merchant_id, customer_id, lot_id, currency, null, origin_id, sum(amount) from credit_movement
group by merchant_id, customer_id, lot_id, currency, origin_id having sum(amount) > 0;

do $$ begin raise notice 'Step 5 of 6: subscriptions'; end $$;

-- A line that waits for a subscription's next invoice. Ids give their order.
create table waiting_charge (
    merchant_id     uuid not null,
    subscription_id uuid not null,
    id              uuid not null,
    one_off         boolean not null, -- the merchant added it
    created_at      timestamptz not null,
    line            json not null
);
insert into waiting_charge
select merchant_id, id, lpad(to_hex(position), 32, '0')::uuid, false, (line -> 'period' ->> 'start')::timestamptz,
    (line::jsonb || '{"v": 1}' || coalesce(
        (select jsonb_build_object('reverses', jsonb_build_object('invoiceId', reversed_id, 'line', reversed_line))
         from reversal
         where (subscription_id, reversal.position) = (id, each.position) and invoice_id is null), '{}'))::json
from subscription, json_array_elements(state -> 'unbilled' -> 'lines') with ordinality as each (line, position);

-- When each subject's next step is due. A subject with nothing ahead has no row.
create table due_work (
    merchant_id uuid not null,
    subject_id  uuid not null,
    customer_id uuid not null,
    due_at      timestamptz not null,
    failures    int not null, -- times in a row that the step could not be taken
    failure     text,
    retry_at    timestamptz -- real time; the workers leave it alone until then
);
insert into due_work
select merchant_id, id, customer_id, due_at, failures, failure, retry_at from subscription where due_at is not null;

-- A renewal now changes no indexed column of a subscription. With room on its page, it then enters no index again.
alter table subscription
    drop due_at, drop failures, drop failure, drop retry_at,
    set (fillfactor = 70),
    alter state type json using (
        state::jsonb - 'unbilled' #- '{cycle,forgone}'
            || jsonb_strip_nulls(jsonb_build_object('v', 2, 'usageSince', state -> 'unbilled' -> 'usageSince')))::json;

-- An event belongs to its subscription, or else to its customer.
alter table event rename subscription_id to topic_id;
alter index event_by_subscription rename to event_by_topic;

drop table old_payment, old_invoice, credit_balance;

do $$ begin raise notice 'Step 6 of 6: indexes'; end $$;

set local maintenance_work_mem = '256MB';

alter table invoice
    add primary key (merchant_id, id),
    add foreign key (merchant_id, customer_id) references customer;
create unique index invoice_by_number on invoice (merchant_id, number) where isfinite(created_at);
-- A period is invoiced once.
create unique index invoice_by_cycle on invoice (merchant_id, subscription_id, cycle) where subscription_id is not null;
create index invoice_by_age on invoice (merchant_id, created_at, id) where isfinite(created_at);
create index invoice_by_customer on invoice (customer_id);
-- The few that go on earning for long. The journal finds the others among those that were issued lately.
create index invoice_long_term on invoice (merchant_id, created_at, id) where earned_by - created_at > interval '32 days';

alter table receivable add primary key (merchant_id, subject_id, invoice_id);
create index receivable_by_status on receivable (merchant_id, status, created_at, invoice_id) where isfinite(created_at);

alter table credit_note
    add primary key (merchant_id, invoice_id, id),
    add foreign key (merchant_id, invoice_id) references invoice;
create unique index credit_note_by_id on credit_note (merchant_id, id) where isfinite(created_at);
create unique index credit_note_by_number on credit_note (merchant_id, number) where isfinite(created_at);
create index credit_note_by_age on credit_note (merchant_id, created_at, id) where isfinite(created_at);
create index credit_note_by_customer on credit_note (merchant_id, customer_id, created_at, id) where isfinite(created_at);

alter table attempt add primary key (merchant_id, subject_id, invoice_id);

alter table payment
    add primary key (merchant_id, invoice_id, id),
    add foreign key (merchant_id, invoice_id) references invoice;
create index payment_by_age on payment (merchant_id, paid_at, id) where paid_at is not null;
create index payment_refunds on payment (merchant_id, attempted_at, id) where kind = 'refund';
create index payment_declines on payment (merchant_id, payment_method_id) where status = 'declined';

alter table adjustment
    add primary key (merchant_id, invoice_id, id),
    add foreign key (merchant_id, invoice_id) references invoice;
create index adjustment_by_age on adjustment (merchant_id, created_at, id) where isfinite(created_at);

alter table credit_movement
    add primary key (merchant_id, customer_id, id),
    add foreign key (merchant_id, customer_id) references customer;
create index credit_movement_by_invoice on credit_movement (merchant_id, invoice_id) where invoice_id is not null;
create index credit_movement_by_age on credit_movement (merchant_id, created_at, id) where isfinite(created_at);

alter table credit_lot
    add primary key (merchant_id, customer_id, id),
    add foreign key (merchant_id, customer_id) references customer;

alter table waiting_charge
    add primary key (merchant_id, subscription_id, id),
    add foreign key (merchant_id, subscription_id) references subscription;

alter table due_work add primary key (merchant_id, subject_id);
create index due_work_by_time on due_work (merchant_id, due_at, subject_id) where retry_at is null;
create index due_work_set_aside on due_work (retry_at) where retry_at is not null;
