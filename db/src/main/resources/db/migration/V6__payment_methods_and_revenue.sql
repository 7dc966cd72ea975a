-- Lets payment methods be removed, ties a coupon's amount to one currency, and tells apart the subscriptions that count
-- towards revenue.

-- A removed payment method keeps its row, for the payments that were made with it and for their refunds.
alter table payment_method
    add exp_month      int,
    add exp_year       int,
    add removed_at     timestamptz,
    add detach_pending boolean not null default false; -- it is removed, and the gateway may still hold it

-- The conditions keep other queries off these indexes, as V1 explains.
create index payment_method_by_token on payment_method (merchant_id, token) where token is not null and removed_at is null;
create index payment_method_to_detach on payment_method (merchant_id, id) where detach_pending;

alter table coupon add currency_pinned boolean not null default false; -- a redemption chose its currency, not the merchant

update coupon set currency = earliest.currency, currency_pinned = true
from (
    select distinct on (merchant_id, coupon_id) merchant_id, coupon_id, state -> 'price' -> 'plan' ->> 'currency' as currency
    from subscription, json_array_elements(state -> 'discounts') discount,
        lateral (select (discount -> 'coupon' ->> 'id')::uuid as coupon_id) redeemed
    where status <> 'failed' and merchant_id in (
        select merchant_id from coupon
        where currency is null and coalesce(amount, max_discount_amount) is not null and times_redeemed > 0)
    order by merchant_id, coupon_id, created_at, id) earliest
where (coupon.merchant_id, coupon.id) = (earliest.merchant_id, coupon_id)
  and coupon.currency is null and coalesce(amount, max_discount_amount) is not null;

-- Of `subscriptions`, those that count towards revenue and churn.
alter table subscription_tally add counted bigint not null default 0;

-- Merchants whose tally was summed by other rules than today's. Only the server knows those, so it recounts them when it
-- starts, and deletes the row as it books the difference.
create table revenue_recount (
    merchant_id uuid primary key references merchant
);

insert into revenue_recount select id from merchant;
