-- Gives money books of its own. Documents and movements are only ever added; what changes often lives in narrow
-- tables, whose rows exist only while something is unpaid, under way or due.
--
-- A `subject_id` names what work is done under: a subscription, a one-off invoice, or a customer, whose credit expires.
-- A json column carries the version of its form as `v`; one without it is version 1.
-- An index that is meant for lists only has a condition that is always true, as V1 explains.
--
-- The script is one transaction. Indexes and foreign keys come last, since that is faster than keeping them up.

do $$ begin raise notice 'Step 1 of 6: invoices'; end $$;

-- Small tables are left out: statistics that say so would have the server plan to read them whole while they grow.
create procedure pg_temp.analyze_large() language plpgsql as $$
declare
    large regclass;
begin
    for large in select oid from pg_class
        where relkind = 'r' and relnamespace = (select relnamespace from pg_class where oid = 'merchant'::regclass)
          and pg_relation_size(oid) > 1e6
    loop
        execute format('analyze %s', large);
    end loop;
end $$;

-- A database that was just restored has no statistics, and the steps below would be planned blind.
call pg_temp.analyze_large();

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
        'buyer', json_build_object('name', nullif(btrim(concat_ws(' ', first_name, last_name), E' \t\r\n'), ''),
            'email', email)))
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

-- Release 0.1.0 did not date these, so the events do, where they are still kept. A void is the last event that names
-- its invoice. A write-off has none of its own: it came with the first end of dunning or cancellation after that one.
insert into adjustment
select merchant_id, id, pg_temp.beside(id, status),
    case status when 'void' then 'voided' when 'carried' then 'carried' else 'written_off' end,
    total - credit_used - waived, null::int,
    coalesce(
        (select min(event.created_at) from event
         where status = 'uncollectible' and event.subscription_id = old.subscription_id
           and type in ('dunning.exhausted', 'subscription.cancelled')
           and event.created_at >= old.created_at and sequence > coalesce(named.last_sequence, 0)),
        named.last_at, created_at)
from old_invoice old, lateral (
    select max(sequence) as last_sequence, max(event.created_at) as last_at from event
    where event.subscription_id = old.subscription_id and type in ('invoice.voided', 'invoice.payment_failed')
      and position(convert_to(old.id::text, 'UTF8') in data) > 0) named
where status in ('void', 'carried', 'uncollectible') and total - credit_used - waived > 0
union all
select merchant_id, id, pg_temp.beside(id, 'waived'), 'waived', waived, null, created_at from old_invoice where waived > 0
union all
select merchant_id, invoice_id, pg_temp.beside(id, 'refunded'), 'refunded', amount, null, paid_at
from payment where kind = 'refund' and status = 'paid';

-- A credit for unused time gives back part of the line before it for the same component and end of period. Knowing
-- which line lets a later refund take that credit into account. A line that waits has no invoice and comes last.
-- On one invoice, the prorations are older than the fees of the period that it begins.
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
        partition by merchant_id, subscription_id, line ->> 'component', line -> 'period' ->> 'end'
        order by number, line ->> 'type' <> 'PRORATION', position))
select * from paired
where net < 0 and reversed_net > 0 and reversed_id is not null and reversed_id is distinct from invoice_id;
create index on reversal (subscription_id);
analyze reversal;

insert into adjustment
select merchant_id, reversed_id, pg_temp.beside(reversed_id, 'reversed' || reversed_line), 'reversed', -net, reversed_line, at
from reversal;

-- What running periods have prepaid, each with its line, on the invoices that a change of price may have touched.
create temporary table prepaid on commit drop as
select old.merchant_id, subscription_id, old.id as invoice_id, item, amount,
    coalesce((state -> 'cycle' -> 'forgone' ->> old.id::text)::bigint, 0) as forgone,
    (select min(position)::int - 1 from json_array_elements(lines) with ordinality as each (line, position)
     where line ->> 'type' in ('RECURRING', 'SEAT', 'PRORATION')
       and line ->> 'component' is not distinct from paid ->> 'component' and line -> 'period' ->> 'start' = paid ->> 'since'
       and coalesce((line ->> 'amount')::bigint, 0) - coalesce((line ->> 'discount')::bigint, 0) = amount) as line
from old_invoice old join subscription on (subscription.merchant_id, subscription.id) = (old.merchant_id, subscription_id),
    json_array_elements(state -> 'cycle' -> 'prepaid') with ordinality as each (paid, item),
    lateral (select coalesce((paid ->> 'amount')::bigint, 0) as amount) amounts
where (cycle is null or waived > 0 or amount_refunded > 0) and paid ->> 'invoiceId' = old.id::text;
create index on prepaid (invoice_id);
analyze prepaid;

-- Release 0.1.0 put what another system had billed for an imported period down to its own next invoice.
update subscription
set state = jsonb_set(state::jsonb, '{cycle,prepaid}', (
    select jsonb_agg(case when item = any (strays) then paid - 'invoiceId' else paid end order by item)
    from jsonb_array_elements(state::jsonb -> 'cycle' -> 'prepaid') with ordinality as each (paid, item)))::json
from (
    select merchant_id, subscription_id, array_agg(item) as strays from prepaid where line is null
    group by merchant_id, subscription_id) imported
where (subscription.merchant_id, id) = (imported.merchant_id, subscription_id);

-- A waiver or refund names no line, so each line bears a share of it. But a waiver, and as much of a refund as has
-- already lowered a credit, belong to a line that was given back. Two reversals that add up to nothing move that share
-- off each line that still runs, so that its unused time stays worth what it was.
with shares as (
    select prepaid.merchant_id, invoice_id, prepaid.line, given_back, created_at,
        round(least(amount, greatest(0, amount_refunded - forgone)::numeric * amount / sum(amount) over (partition by invoice_id))
            - (waived + amount_refunded)::numeric * amount / charged)::bigint as excess
    from prepaid join old_invoice old on (old.merchant_id, old.id) = (prepaid.merchant_id, invoice_id), lateral (
        select sum(net) as charged,
            min(position::int - 1) filter (
                where each.line ->> 'type' in ('RECURRING', 'SEAT', 'PRORATION') and not exists (
                    select from prepaid runs where (runs.invoice_id, runs.line) = (old.id, position - 1))) as given_back
        from json_array_elements(lines) with ordinality as each (line, position), lateral (
            select coalesce((each.line ->> 'amount')::bigint, 0) - coalesce((each.line ->> 'discount')::bigint, 0) as net) amounts
        where net > 0) whole
    where prepaid.line is not null and amount > 0 and status <> 'void' and waived + least(forgone, amount_refunded) > 0)
insert into adjustment
select merchant_id, invoice_id, pg_temp.beside(invoice_id, 'moved' || shares.line || side), 'reversed', amount, pair.line, created_at
from shares, lateral (values ('off', shares.line, excess), ('onto', given_back, -excess)) pair (side, line, amount)
where excess <> 0 and given_back is not null;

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

-- A negative invoice becomes a lot for each invoice that its negative lines reverse, in their proportion, and the credit
-- that invoices used is taken from the lots in order. A balance that differs from what the invoices leave was set by
-- hand, and the difference is granted or taken back.
create temporary table credit_flow on commit drop as
with origins as (
    select old.merchant_id, customer_id, currency, id, number, created_at, reversed_id as origin_id,
        sum(owed) as own, sum(sum(owed)) over (partition by id order by reversed_id) as so_far,
        -total::numeric as credit, sum(sum(owed)) over (partition by id) as whole
    from old_invoice old
        cross join json_array_elements(lines) with ordinality as each (line, position)
        cross join lateral (
            select coalesce((line ->> 'discount')::bigint, 0) - coalesce((line ->> 'amount')::bigint, 0) as owed) amounts
        left join reversal on (reversal.invoice_id, reversal.position) = (id, each.position)
    where total < 0 and owed > 0
    group by old.merchant_id, customer_id, currency, id, number, created_at, total, reversed_id),
documented as (
    select merchant_id, customer_id, currency, id as invoice_id, number, created_at,
        (round(credit * so_far / whole) - round(credit * (so_far - own) / whole))::bigint as amount, origin_id
    from origins
    union all
    select merchant_id, customer_id, currency, id, number, created_at, -credit_used, null from old_invoice where credit_used > 0),
by_hand as (
    select merchant_id, customer_id, currency, sum(amount)::bigint as amount
    from (select merchant_id, customer_id, currency, amount from credit_balance
          union all select merchant_id, customer_id, currency, -amount from documented) both_sides
    group by merchant_id, customer_id, currency having sum(amount) <> 0),
flows as (
    select pg_temp.beside(invoice_id, concat('credit', origin_id)) as id, * from documented where amount <> 0
    union all
    select pg_temp.beside(customer_id, currency), merchant_id, customer_id, currency, null,
        case when amount > 0 then 0 end, coalesce(clock, date_trunc('second', now())), amount, null
    from by_hand join merchant on merchant.id = merchant_id)
select *, sum(abs(amount)) over (partition by merchant_id, customer_id, currency, amount > 0 order by number, id) as through
from flows;
analyze credit_flow;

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
    line            json not null,
    plan_id         uuid -- for usage, the plan under which it happened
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

-- A period of usage that spans several plans has a row for each, and one allowance for the whole window.
alter table closed_usage
    add plan_id      uuid,
    add window_start timestamptz,
    add window_end   timestamptz,
    add share        numeric not null default 1, -- of a period, for which flat amounts count
    add allowance    numeric;
alter table closed_usage
    alter window_start type timestamptz using period_start, alter window_start set not null,
    alter window_end type timestamptz using period_end, alter window_end set not null,
    alter allowance type numeric using coalesce((component ->> 'includedUnits')::numeric, 0), alter allowance set not null,
    alter share drop default;

-- Usage under a quarterly or upfront commitment is now invoiced monthly, so these must be looked at sooner.
update due_work set due_at = least(due_work.due_at, coalesce(clock, now()))
from subscription join merchant on merchant.id = subscription.merchant_id
where (due_work.merchant_id, subject_id) = (subscription.merchant_id, subscription.id)
    and (state -> 'cycle' ->> 'multiple')::int > 1 and state -> 'unbilled' -> 'usageSince' is not null;

-- A price whose plan has the cycles that the catalog gives it today.
create function pg_temp.with_cycles(merchant uuid, price jsonb) returns jsonb language sql stable as $$
    select jsonb_set(price, '{plan,cycles}', coalesce(terms::jsonb -> 'cycles', '0'))
    from plan where (merchant_id, id) = (merchant, (price -> 'plan' ->> 'id')::uuid)
$$;

-- Each prepaid amount with the line that bills it: on its invoice, or else among those that wait. Another system's has none.
create function pg_temp.with_lines(merchant uuid, state jsonb) returns jsonb language sql stable as $$
    select jsonb_agg(paid || coalesce((
        select case when paid ? 'invoiceId' then jsonb_build_object('line', position - 1)
            else jsonb_build_object('invoiceId', lpad(to_hex(position), 32, '0')::uuid) end
        from jsonb_array_elements(case when paid ? 'invoiceId'
                then (select lines::jsonb from old_invoice where (merchant_id, id) = (merchant, (paid ->> 'invoiceId')::uuid))
                else state -> 'unbilled' -> 'lines' end) with ordinality as each (line, position)
        where line ->> 'type' in ('RECURRING', 'SEAT', 'PRORATION')
            and line ->> 'component' is not distinct from paid ->> 'component' and line -> 'period' ->> 'start' = paid ->> 'since'
            and coalesce((line ->> 'amount')::bigint, 0) - coalesce((line ->> 'discount')::bigint, 0)
                = coalesce((paid ->> 'amount')::bigint, 0)
        order by position desc limit 1), '{}') order by item)
    from jsonb_array_elements(state -> 'cycle' -> 'prepaid') with ordinality as each (paid, item)
$$;

-- Each discount with its coupon's plans, and with cycles of the subscription's cadence.
create function pg_temp.with_terms(merchant uuid, state jsonb) returns jsonb language sql stable as $$
    select jsonb_agg(jsonb_set(discount - 'lastCycle', '{coupon,planIds}', to_jsonb(plan_ids))
        || jsonb_build_object('cadence', state -> 'schedule' -> 'cadence', 'anchor', state -> 'schedule' -> 'anchor')
        || case when discount -> 'lastCycle' = state -> 'cycle' -> 'number'
            then jsonb_build_object('through', state -> 'cycle' -> 'period' -> 'end', 'reach', '{"share": 1, "cycles": 1}'::jsonb)
            else '{}' end order by item)
    from jsonb_array_elements(state -> 'discounts') with ordinality as each (discount, item)
    join coupon on (merchant_id, id) = (merchant, (discount -> 'coupon' ->> 'id')::uuid)
$$;

-- Version 2 of a subscription. Release 0.1.0 didn't keep what the merchant had chosen, so a cycle limit counts as the
-- subscription's own if it isn't the plan's, and a card as named if it isn't the customer's default.
create function pg_temp.version_2(merchant uuid, state jsonb) returns jsonb language sql stable as $$
    select state - 'unbilled' || jsonb_strip_nulls(jsonb_build_object(
        'v', 2,
        'usageSince', state -> 'unbilled' -> 'usageSince',
        'price', price,
        'nextPrice', pg_temp.with_cycles(merchant, state -> 'nextPrice'),
        'schedule', state -> 'schedule' || jsonb_build_object(
            'ownLimit', nullif(coalesce(state -> 'schedule' -> 'cycleLimit', '0') <> price -> 'plan' -> 'cycles', false)),
        'cycle', (state -> 'cycle') - 'forgone' || jsonb_build_object(
            'invoiceId', running.id,
            'prepaid', pg_temp.with_lines(merchant, state),
            'lapsed', nullif(running.status = 'uncollectible' and state ->> 'status' in ('paused', 'canceled')
                and not coalesce(state -> 'cancellation' -> 'revival' -> 'writtenOff' ? running.id::text, false), false)),
        'discounts', pg_temp.with_terms(merchant, state),
        'details', state -> 'details' || jsonb_build_object('cardNamed', nullif(
            state -> 'details' ->> 'cardId' is not null
                and state -> 'details' ->> 'cardId' is distinct from default_payment_method_id::text, false)),
        'hasPaid', nullif(state -> 'details' ? 'externalId' and state ? 'cycle' and not state ? 'trial' or exists (
            select from old_invoice
            where (merchant_id, subscription_id) = (merchant, (state ->> 'id')::uuid)
                and status = 'paid' and amount_paid + credit_used > 0), false)))
    from customer
    cross join pg_temp.with_cycles(merchant, state -> 'price') price
    left join old_invoice running on (running.merchant_id, running.subscription_id, running.cycle)
        = (merchant, (state ->> 'id')::uuid, (state -> 'cycle' ->> 'number')::int)
    where (customer.merchant_id, customer.id) = (merchant, (state ->> 'customerId')::uuid)
$$;

-- A renewal now changes no indexed column of a subscription. With room on its page, it then enters no index again.
alter table subscription
    drop due_at, drop failures, drop failure, drop retry_at,
    set (fillfactor = 70),
    alter state type json using pg_temp.version_2(merchant_id, state::jsonb)::json;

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

call pg_temp.analyze_large();
