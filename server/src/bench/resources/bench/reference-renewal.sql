-- For pgbench: renews 500 subscriptions in two transactions, with no pricing and no gateway.
begin;
with due as (
    select id, customer_id, amount, period_end from subscription
    where status = 'active' and period_end <= timestamptz '2025-02-12'
    order by period_end limit 500 for update skip locked),
issued as (
    insert into invoice (id, customer_id, subscription_id, period_start, period_end, currency, total, status)
    select gen_random_uuid(), customer_id, id, period_end, period_end + interval '1 month', 'USD', amount, 'open'
    from due returning *),
lines as (
    insert into invoice_line select gen_random_uuid(), id, 'Basic, monthly', period_start, period_end, total from issued),
moved as (
    update subscription set period_start = period_end, period_end = period_end + interval '1 month', version = version + 1
    where id = any (array(select id from due))),
attempts as (
    insert into payment (id, invoice_id, amount, status) select gen_random_uuid(), id, total, 'pending' from issued
    returning id)
select quote_literal(coalesce(array_agg(id), '{}')) as attempts from attempts \gset
commit;

begin;
with settled as (
    update payment set status = 'succeeded', gateway_ref = 'ch_' || id where id = any (:attempts::uuid[]) returning *),
paid as (
    update invoice set status = 'paid', paid_at = now() where id = any (array(select invoice_id from settled))
    returning *)
insert into event (id, type, object_id, body)
select gen_random_uuid(), type, paid.id,
       jsonb_build_object('type', type, 'invoice', to_jsonb(paid), 'pad', repeat(md5(paid.id::text), 11))
from paid, unnest(array['invoice.paid', 'payment.succeeded']) type;
commit;
