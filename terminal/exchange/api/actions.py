"""What the audit trail records. An entry holds a code and details; its sentence is made on reading."""

from collections.abc import Mapping

from terminal.market.codes import OpenCode
from terminal.market.offer import Side
from terminal.text import Message, msg


class Action(OpenCode):
    EXCHANGE_CREATED = "exchange-created"
    RESTORED = "restored"
    CLOCK_MOVED = "clock-moved"
    REHEARSAL_RESET = "rehearsal-reset"
    PARTICIPANT_REGISTERED = "participant-registered"
    PARTICIPANT_UPDATED = "participant-updated"
    STANDING_CHANGED = "standing-changed"
    CERTIFICATE_ISSUED = "certificate-issued"
    CERTIFICATE_REVOKED = "certificate-revoked"
    GUARANTEE_LODGED = "guarantee-lodged"
    PAYMENT_RECORDED = "payment-recorded"
    RATE_SET = "rate-set"
    CAPACITY_SET = "capacity-set"
    BLOCK_DEFINED = "block-defined"
    BLOCK_DELETED = "block-deleted"
    OFFER_SUBMITTED = "offer-submitted"
    APPROVAL_WANTED = "approval-wanted"
    OFFER_APPROVED = "offer-approved"
    OFFER_CANCELLED = "offer-cancelled"
    WARNING_ACCEPTED = "warning-accepted"
    LAST_HOUR_CANCELLED = "last-hour-cancelled"
    BIDS_ANNULLED = "bids-annulled"
    NOTICE = "notice"
    GATE_MOVED = "gate-moved"
    CAPACITIES_PUBLISHED = "capacities-published"
    GATE_CLOSED = "gate-closed"
    CLEARING_FAILED = "clearing-failed"
    RESULTS_PUBLISHED = "results-published"
    PRICES_DECLARED = "prices-declared"
    TRADES_CONFIRMED = "trades-confirmed"
    BLOCK_REJECTED = "block-rejected"
    OBJECTION_FILED = "objection-filed"
    OBJECTION_DECIDED = "objection-decided"
    CONFIRMATION_CORRECTED = "confirmation-corrected"
    OBJECTIONS_CLOSED = "objections-closed"
    NOTIFICATIONS_ISSUED = "notifications-issued"
    ORDER_ENTERED = "order-entered"
    ORDER_CHANGED = "order-changed"
    ORDER_ACTIVATED = "order-activated"
    ORDER_HIBERNATED = "order-hibernated"
    ORDER_CANCELLED = "order-cancelled"
    ORDER_EXPIRED = "order-expired"
    ORDER_WARNING_ACCEPTED = "order-warning-accepted"
    ORDER_TRADED = "order-traded"
    INTRADAY_SETTLED = "intraday-settled"
    INTRADAY_TERMS_SET = "intraday-terms-set"
    TRADING_HALTED = "trading-halted"
    TRADING_RESUMED = "trading-resumed"
    TENDER_PUBLISHED = "tender-published"
    TENDER_JOINED = "tender-joined"
    TENDER_ANSWERED = "tender-answered"
    TENDER_IMPROVED = "tender-improved"
    TENDER_LEFT = "tender-left"
    TENDER_MOVED = "tender-moved"
    TENDER_UNSEALED = "tender-unsealed"
    TENDER_HELD = "tender-held"
    DEAL_MADE = "deal-made"
    DEAL_SIGNED = "deal-signed"
    DEAL_REFUSED = "deal-refused"
    DEAL_TERMINATED = "deal-terminated"
    PENALTY_IMPOSED = "penalty-imposed"
    PENALTY_SHARED = "penalty-shared"
    PENALTY_PAID = "penalty-paid"
    AGREEMENT_REGISTERED = "agreement-registered"
    QUANTITIES_NOTIFIED = "quantities-notified"
    QUANTITIES_DIFFER = "quantities-differ"
    UNREADABLE = "unreadable"  # never recorded
    # New ones go below: callers of the first protocol know only those above.
    OFFER_AT_RISK = "offer-at-risk"
    OFFER_LAPSED = "offer-lapsed"
    BIDS_OFF_SCALE = "bids-off-scale"
    AUCTION_LAPSED = "auction-lapsed"
    ORDER_STOPPED = "order-stopped"
    TENDER_OFFER_LAPSED = "tender-offer-lapsed"
    COMPANY_KEPT = "company-kept"
    OFFER_RECORDED = "offer-recorded"
    OFFER_MARKED = "offer-marked"
    RESULTS_ESTIMATED = "results-estimated"
    FILL_CORRECTED = "fill-corrected"
    DEBT_MARKED = "debt-marked"
    OUTSIDE_TRADE_ADDED = "outside-trade-added"
    OUTSIDE_TRADE_DELETED = "outside-trade-deleted"
    METER_VALUES_KEPT = "meter-values-kept"
    METER_VALUES_DELETED = "meter-values-deleted"
    CONSTRAINTS_SET = "constraints-set"
    CONSTRAINTS_REMOVED = "constraints-removed"
    DOCUMENT_ISSUED = "document-issued"
    DOCUMENT_CORRECTED = "document-corrected"
    DOCUMENT_OBJECTED = "document-objected"
    DOCUMENT_ANSWERED = "document-answered"
    MONTH_INVOICED = "month-invoiced"
    INVOICE_ISSUED = "invoice-issued"
    INVOICE_PAID = "invoice-paid"
    BRP_REGISTERED = "brp-registered"
    BRP_REVOKED = "brp-revoked"
    BRP_REINSTATED = "brp-reinstated"
    BRP_GUARANTEE_DRAWN = "brp-guarantee-drawn"
    MEMBERSHIP_ASKED = "membership-asked"
    MEMBERSHIP_APPROVED = "membership-approved"
    MEMBERSHIP_REFUSED = "membership-refused"
    MEMBERSHIP_ENDED = "membership-ended"
    MEMBERSHIP_CALLED_OFF = "membership-called-off"
    NOTIFICATION_SENT = "notification-sent"
    NOTIFICATION_UNBALANCED = "notification-unbalanced"
    NETWORK_REGISTERED = "network-registered"
    METER_POINT_CONNECTED = "meter-point-connected"
    METER_POINT_ENDED = "meter-point-ended"
    METER_VALUES_ENTERED = "meter-values-entered"
    READING_ENTERED = "reading-entered"
    READING_REMOVED = "reading-removed"
    FLOWS_ENTERED = "flows-entered"
    METER_VALUES_PUBLISHED = "meter-values-published"
    MONTH_CLOSED = "month-closed"
    MONTH_CORRECTED = "month-corrected"
    CORRECTION_EXPLAINED = "correction-explained"
    MARKET_SUSPENDED = "market-suspended"
    MARKET_RESUMED = "market-resumed"
    AUCTION_SUSPENDED = "auction-suspended"
    CLOCK_STARTED = "clock-started"
    CLOCK_PAUSED = "clock-paused"
    ORDER_CANCELLED_BY_OPERATOR = "order-cancelled-by-operator"
    UNIT_QUALIFIED = "unit-qualified"
    UNIT_CHANGED = "unit-changed"
    UNIT_STANDING_CHANGED = "unit-standing-changed"
    AVAILABILITY_DECLARED = "availability-declared"
    BALANCING_OFFER_SUBMITTED = "balancing-offer-submitted"
    BALANCING_OFFER_CANCELLED = "balancing-offer-cancelled"
    BALANCING_OFFER_INVALID = "balancing-offer-invalid"
    DEFAULT_OFFER_MADE = "default-offer-made"
    FIXED_OFFER_SUBMITTED = "fixed-offer-submitted"
    NEEDS_SET = "needs-set"
    BAND_ORDERED = "band-ordered"
    BAND_UNMET = "band-unmet"
    INSTRUCTION_GIVEN = "instruction-given"
    UNIT_ACTIVATED = "unit-activated"
    ACTIVATION_CORRECTED = "activation-corrected"
    DELIVERY_RECORDED = "delivery-recorded"
    START_UP_ORDERED = "start-up-ordered"
    HOT_RESERVE_ORDERED = "hot-reserve-ordered"
    READINESS_RECORDED = "readiness-recorded"
    RESERVE_ANNOUNCED = "reserve-announced"
    RESERVE_CEILING_SET = "reserve-ceiling-set"
    RESERVE_OFFERED = "reserve-offered"
    RESERVE_WITHDRAWN = "reserve-withdrawn"
    RESERVE_CANCELLED = "reserve-cancelled"
    RESERVE_AWARDED = "reserve-awarded"
    RESERVE_WON = "reserve-won"
    RESERVE_IMPOSED = "reserve-imposed"
    RESERVE_NOT_OFFERED = "reserve-not-offered"
    QUALIFICATION_ASKED = "qualification-asked"
    QUALIFICATION_DECIDED = "qualification-decided"
    PROCUREMENT_CALLED = "procurement-called"
    PROCUREMENT_EXTENDED = "procurement-extended"
    PROCUREMENT_MOVED_ON = "procurement-moved-on"
    PROCUREMENT_OPENED = "procurement-opened"
    PROCUREMENT_RATE_SET = "procurement-rate-set"
    PROCUREMENT_AWARDED = "procurement-awarded"
    OPEN_ROUND_STARTED = "open-round-started"
    OPEN_ROUND_MOVED = "open-round-moved"
    LOT_OFFER_SEALED = "lot-offer-sealed"
    LOT_OFFER_WITHDRAWN = "lot-offer-withdrawn"
    LOT_OFFER_LAPSED = "lot-offer-lapsed"
    LOT_OFFER_OPENED = "lot-offer-opened"
    LOT_PRICE_LOWERED = "lot-price-lowered"
    LOT_WON = "lot-won"
    LOT_LOST = "lot-lost"
    LOT_CONTRACT_ANSWERED = "lot-contract-answered"
    LOT_RERUN = "lot-rerun"
    LOT_CONCLUDED = "lot-concluded"
    LOT_CANCELLED = "lot-cancelled"
    PRIORITY_REGISTERED = "priority-registered"
    PRIORITY_REMOVED = "priority-removed"
    REPRESENTATION_CHOSEN = "representation-chosen"
    REPRESENTATION_REFUSED = "representation-refused"
    RESALE_BEGINS = "resale-begins"
    DIFFERENCES_BEGIN = "differences-begin"
    DELIVERIES_REPORTED = "deliveries-reported"
    RESALE_LIMIT_SET = "resale-limit-set"
    CONSUMER_SWITCHED = "consumer-switched"
    SWITCH_CANCELLED = "switch-cancelled"
    MARKET_REPORT_PUBLISHED = "market-report-published"

    @property
    def label(self) -> Message | str:
        return _TEXTS[self][0] if self in _TEXTS else self.value

    def describe(self, details: Mapping[str, str | Message]) -> Message:
        if self not in _TEXTS:
            return msg("Only a newer release of PZU Terminal can show this entry. Update the terminal.")
        values = dict(details)
        if details.get("side") in list(Side):
            values["side"] = Side(str(details["side"])).label
        sentence = Message(_TEXTS[self][1].template, values)
        if "requested_by" in details:
            return msg(
                "{event} Done by the operator for {company}.", event=sentence, company=details["requested_by"]
            )
        return sentence


_TEXTS = {
    Action.EXCHANGE_CREATED: (msg("Exchange created"), msg("{name} was created.")),
    Action.RESTORED: (
        msg("Backup restored"),
        msg("The exchange was restored from a backup. Check your offers."),
    ),
    Action.APPROVAL_WANTED: (
        msg("Approval wanted"),
        msg("{side} {day}, {minutes} min: version {version} awaits a second trader's approval."),
    ),
    Action.OFFER_APPROVED: (
        msg("Offer approved"),
        msg("{side} {day}, {minutes} min: version {version} was approved, and now counts."),
    ),
    Action.CLOCK_MOVED: (msg("Clock moved"), msg("The practice clock was moved to {to}.")),
    Action.CLOCK_STARTED: (
        msg("Clock started"),
        msg("From {time}, the practice clock runs at {speed} times the real speed."),
    ),
    Action.CLOCK_PAUSED: (msg("Clock paused"), msg("The practice clock was paused at {time}.")),
    Action.REHEARSAL_RESET: (msg("Rehearsal reset"), msg("The rehearsal was started over, at {to}.")),
    Action.UNREADABLE: (msg("Unreadable"), msg("This entry is damaged. Verify the audit trail.")),
    Action.PARTICIPANT_REGISTERED: (msg("Participant registered"), msg("{name} was registered as {eic}.")),
    Action.PARTICIPANT_UPDATED: (msg("Participant changed"), msg("The registration of {name} was changed.")),
    Action.STANDING_CHANGED: (msg("Standing changed"), msg("New standing of {name}: {standing}. {reason}")),
    Action.CERTIFICATE_ISSUED: (
        msg("Certificate issued"),
        msg("Certificate {serial} was issued to {holder}."),
    ),
    Action.CERTIFICATE_REVOKED: (
        msg("Certificate revoked"),
        msg("Certificate {serial} of {holder} was revoked. {reason}"),
    ),
    Action.GUARANTEE_LODGED: (
        msg("Guarantee lodged"),
        msg("A guarantee of {amount} {currency} holds from {first_day} to {last_day}."),
    ),
    Action.PAYMENT_RECORDED: (msg("Payment recorded"), msg("{amount} {currency} was paid for {day}.")),
    Action.RATE_SET: (msg("Rate set"), msg("The rate of {day} is {rate}.")),
    Action.CONSTRAINTS_SET: (
        msg("Constraints set"),
        msg("{zones} couple flow-based for {day}. Constraints: {count}."),
    ),
    Action.CONSTRAINTS_REMOVED: (
        msg("Constraints removed"),
        msg("Every border couples by capacity for {day}."),
    ),
    Action.CAPACITY_SET: (
        msg("Capacity set"),
        msg("The capacity from {source} to {target} was set for {day}."),
    ),
    Action.BLOCK_DEFINED: (msg("Block defined"), msg("The block {name} was defined as {span}.")),
    Action.BLOCK_DELETED: (msg("Block deleted"), msg("The block definition {name} was deleted.")),
    Action.OFFER_SUBMITTED: (
        msg("Offer submitted"),
        msg("{side} {day}, {minutes} min: version {version} was accepted."),
    ),
    Action.OFFER_CANCELLED: (
        msg("Offer cancelled"),
        msg("{side} {day}, {minutes} min: version {version} was cancelled."),
    ),
    Action.OFFER_AT_RISK: (
        msg("Offer at risk"),
        msg("{side} {day}, {minutes} min: as things stand, version {version} will not be cleared. {reason}"),
    ),
    Action.OFFER_LAPSED: (
        msg("Offer lapsed"),
        msg("{side} {day}, {minutes} min: the exchange cancelled version {version}. {reason}"),
    ),
    Action.BIDS_OFF_SCALE: (
        msg("Bids off the scale"),
        msg(
            "{side} {day}, {minutes} min: the scale is now {low} to {high}, and version {version} has bids "
            "beyond it. Those that take any price count at its end. The others cannot trade."
        ),
    ),
    Action.AUCTION_LAPSED: (
        msg("Auction lapsed"),
        msg("The auction for {day} could not be held before its delivery began. Its offers have lapsed."),
    ),
    Action.ORDER_STOPPED: (
        msg("Order stopped"),
        msg("The exchange hibernated order {id}: {order}. {reason}"),
    ),
    Action.TENDER_OFFER_LAPSED: (
        msg("Auction offer lapsed"),
        msg("Your offer took no part in auction {id}. {reason}"),
    ),
    Action.COMPANY_KEPT: (
        msg("Company saved"),
        msg("{name}, {eic}. Installed MW: {capacity}. Guarantee: {guarantee}."),
    ),
    Action.OFFER_RECORDED: (
        msg("Offer recorded"),
        msg("{side} {day}, {minutes} min: version {version} was recorded. {state}."),
    ),
    Action.OFFER_MARKED: (
        msg("Offer marked"),
        msg("{side} {day}, {minutes} min: version {version} was marked. {state}."),
    ),
    Action.RESULTS_ESTIMATED: (
        msg("Results estimated"),
        msg("Estimate for {day}, at the prices from {source}: you bought {bought} MWh and sold {sold} MWh."),
    ),
    Action.FILL_CORRECTED: (
        msg("Fill corrected"),
        msg("{side} {day}, {minutes} min: the bid for {period} at {price} is now {filled}."),
    ),
    Action.DEBT_MARKED: (msg("Debt marked"), msg("The debt for {day} is {state}.")),
    Action.OUTSIDE_TRADE_ADDED: (msg("Trade added"), msg("A trade made elsewhere was added: {trade}.")),
    Action.OUTSIDE_TRADE_DELETED: (msg("Trade deleted"), msg("A trade made elsewhere was deleted: {trade}.")),
    Action.METER_VALUES_KEPT: (
        msg("Meter values saved"),
        msg("{flow} on {day}: {energy} MWh in {known} of {count} intervals."),
    ),
    Action.METER_VALUES_DELETED: (
        msg("Meter values deleted"),
        msg("{flow} on {day}: the values were deleted."),
    ),
    Action.WARNING_ACCEPTED: (
        msg("Warning accepted"),
        msg("{side} {day}, {minutes} min: version {version} was sent with a warning. {warning}"),
    ),
    Action.LAST_HOUR_CANCELLED: (
        msg("Last hour cancelled"),
        msg("{side} {day}, {minutes} min: the bids for 23:00–24:00 were cancelled, for want of a BRP."),
    ),
    Action.BIDS_ANNULLED: (
        msg("Bids annulled"),
        msg("{side} {day}, {minutes} min: the operator annulled bids of version {version}. {reason}"),
    ),
    Action.NOTICE: (msg("Notice"), msg("{title}, for {day}. {borders} {text}")),
    Action.GATE_MOVED: (msg("Gate moved"), msg("{gate} for {day}: moved to {to}.")),
    Action.CAPACITIES_PUBLISHED: (
        msg("Capacities published"),
        msg("The capacities for {day} were published."),
    ),
    Action.GATE_CLOSED: (msg("Gate closed"), msg("The gate for {day} closed.")),
    Action.CLEARING_FAILED: (
        msg("Clearing failed"),
        msg("Nothing was published for {day}. Reschedule the results, or declare prices. {cause}"),
    ),
    Action.RESULTS_PUBLISHED: (
        msg("Results published"),
        msg("The results for {day} were published (version {version}). Base price: {base} {currency}/MWh."),
    ),
    Action.PRICES_DECLARED: (
        msg("Prices declared"),
        msg("Clearing could not run for {day}. The prices of {source_day} stand, with no trades."),
    ),
    Action.TRADES_CONFIRMED: (
        msg("Trades confirmed"),
        msg("For {day} you bought {bought} MWh and sold {sold} MWh."),
    ),
    Action.BLOCK_REJECTED: (
        msg("Block rejected"),
        msg("{side} {day}, {minutes} min: block {block} was rejected with code {code} ({cause})."),
    ),
    Action.OBJECTION_FILED: (
        msg("Objection filed"),
        msg("Objection to {confirmation}: {reason}"),
    ),
    Action.OBJECTION_DECIDED: (
        msg("Objection answered"),
        msg("Answer on {confirmation}: {decision}. {answer}"),
    ),
    Action.CONFIRMATION_CORRECTED: (
        msg("Confirmation corrected"),
        msg("Confirmation {confirmation} is now {quantity} MW at {price} (version {version})."),
    ),
    Action.OBJECTIONS_CLOSED: (msg("Objections closed"), msg("The time for objections for {day} ended.")),
    Action.NOTIFICATIONS_ISSUED: (
        msg("Notifications issued"),
        msg("The physical notifications for {day} are ready to download."),
    ),
    Action.ORDER_ENTERED: (msg("Order entered"), msg("Order {id} was entered: {order}.")),
    Action.ORDER_CHANGED: (msg("Order changed"), msg("Order {id} was changed: {order}.")),
    Action.ORDER_ACTIVATED: (msg("Order activated"), msg("Order {id} was activated: {order}.")),
    Action.ORDER_HIBERNATED: (msg("Order hibernated"), msg("Order {id} was hibernated: {order}.")),
    Action.ORDER_CANCELLED: (msg("Order cancelled"), msg("Order {id} was cancelled: {order}.")),
    Action.ORDER_CANCELLED_BY_OPERATOR: (
        msg("Order cancelled by the operator"),
        msg("The operator cancelled order {id}: {order}. The reason: {reason}"),
    ),
    Action.ORDER_EXPIRED: (msg("Order expired"), msg("Order {id} expired: {order}.")),
    Action.ORDER_WARNING_ACCEPTED: (
        msg("Order warning accepted"),
        msg("Order {id} was sent with a warning. {warning}"),
    ),
    Action.ORDER_TRADED: (msg("Order traded"), msg("Trade {number}, of order {id}: {trade}.")),
    Action.INTRADAY_SETTLED: (
        msg("Intraday settled"),
        msg("Intraday trading for {day} is over. Its settlement note is final."),
    ),
    Action.INTRADAY_TERMS_SET: (
        msg("Intraday terms set"),
        msg("Intraday has {percent} % of the guarantee, and a limit of {limit} MW in one order."),
    ),
    Action.TRADING_HALTED: (msg("Trading halted"), msg("The operator has halted trading: {reason}")),
    Action.TRADING_RESUMED: (msg("Trading resumed"), msg("Continuous trading has resumed.")),
    Action.TENDER_PUBLISHED: (
        msg("Auction published"),
        msg("Auction {id}, by {name}: {side} {quantity} MW at {price} for {product}."),
    ),
    Action.TENDER_JOINED: (
        msg("Auction joined"),
        msg("{name} joined auction {id} as a co-initiator, at {price}."),
    ),
    Action.TENDER_ANSWERED: (
        msg("Response sealed"),
        msg("A response to auction {id} was received under seal."),
    ),
    Action.TENDER_IMPROVED: (
        msg("Price improved"),
        msg("A new price in auction {id} was received under seal."),
    ),
    Action.TENDER_LEFT: (msg("Offer withdrawn"), msg("{name} withdrew from auction {id}.")),
    Action.TENDER_MOVED: (msg("Session moved"), msg("The session of auction {id} is now at {to}.")),
    Action.TENDER_UNSEALED: (
        msg("Offer unsealed"),
        msg("Auction {id}: {name} offered {quantity} MW at {price}."),
    ),
    Action.TENDER_HELD: (msg("Auction held"), msg("Auction {id} was held. Pairs: {count}.")),
    Action.DEAL_MADE: (
        msg("Contract made"),
        msg("Contract {id} is to be signed: {quantity} MW at {price} for {product}."),
    ),
    Action.DEAL_SIGNED: (msg("Contract signed"), msg("Contract {id} was signed by: {party}.")),
    Action.DEAL_REFUSED: (msg("Signing refused"), msg("Contract {id} was not signed by: {party}. {reason}")),
    Action.DEAL_TERMINATED: (
        msg("Contract terminated"),
        msg("Contract {id} ends on {last_delivery}. {party} owes {compensation} {currency}. {reason}"),
    ),
    Action.PENALTY_IMPOSED: (
        msg("Penalty imposed"),
        msg("{cause} The penalty is {amount} {currency}, with suspension."),
    ),
    Action.PENALTY_SHARED: (
        msg("Penalty shared"),
        msg("{cause} Your share of the penalty is {amount} {currency}."),
    ),
    Action.PENALTY_PAID: (
        msg("Penalty paid"),
        msg("The penalty was paid. The suspension lasts through {until}."),
    ),
    Action.AGREEMENT_REGISTERED: (
        msg("Contract registered"),
        msg("{name} registered the contract {reference}, from {first_day} to {last_day}."),
    ),
    Action.QUANTITIES_NOTIFIED: (
        msg("Quantities notified"),
        msg("Contract {reference}, {day}: quantities were notified by: {party}."),
    ),
    Action.QUANTITIES_DIFFER: (
        msg("Quantities differ"),
        msg("Contract {reference}, {day}: the parties differ in hours {hours}."),
    ),
    Action.MARKET_SUSPENDED: (
        msg("Market suspended"),
        msg("{market}: offers are suspended by the emergency commission's decision {decision}. {reason}"),
    ),
    Action.MARKET_RESUMED: (
        msg("Market resumed"),
        msg("{market}: offers are taken again, by the decision {decision}."),
    ),
    Action.AUCTION_SUSPENDED: (
        msg("Auction not held"),
        msg("The auction for {day} was not held, since the market is suspended. Its offers have lapsed."),
    ),
    Action.QUALIFICATION_ASKED: (
        msg("Qualification asked for"),
        msg("{seller} asked to bid in the tenders of {buyer}."),
    ),
    Action.QUALIFICATION_DECIDED: (
        msg("Qualification decided"),
        msg("{seller}, for the tenders of {buyer}: {status}. {reason}"),
    ),
    Action.PROCUREMENT_CALLED: (
        msg("Tender called"),
        msg("Tender {id}, by {name}: {title}. Offers are due by {deadline}."),
    ),
    Action.PROCUREMENT_EXTENDED: (
        msg("Tender extended"),
        msg("Offers in tender {id} are now due by {deadline}."),
    ),
    Action.PROCUREMENT_MOVED_ON: (
        msg("Tender's stage changed"),
        msg("Tender {id} is now at the stage “{stage}”."),
    ),
    Action.PROCUREMENT_OPENED: (msg("Tender opened"), msg("The buyer has opened the offers in tender {id}.")),
    Action.PROCUREMENT_RATE_SET: (
        msg("Tender's rate set"),
        msg("Tender {id} converts {currency} at {rate}."),
    ),
    Action.PROCUREMENT_AWARDED: (
        msg("Tender awarded"),
        msg("Tender {id} was awarded. Its result is published once the contracts are signed."),
    ),
    Action.OPEN_ROUND_STARTED: (
        msg("Open round started"),
        msg("Bidders in tender {id} may lower their prices until {closes}."),
    ),
    Action.OPEN_ROUND_MOVED: (
        msg("Bid in an open round"),
        msg("Tender {id}, {product}: a price was lowered."),
    ),
    Action.LOT_OFFER_SEALED: (
        msg("Tender offer sealed"),
        msg("Tender {id}, {product}: offer {number} was received under seal."),
    ),
    Action.LOT_OFFER_WITHDRAWN: (
        msg("Tender offer withdrawn"),
        msg("Tender {id}, {product}: offer {number} was withdrawn."),
    ),
    Action.LOT_OFFER_LAPSED: (
        msg("Tender offer lapsed"),
        msg("Tender {id}, {product}: offer {number} no longer counts. {reason}"),
    ),
    Action.LOT_OFFER_OPENED: (
        msg("Tender offer opened"),
        msg("Tender {id}, {product}: offer {number} of {name} is {quantity} MW at {price} {currency}."),
    ),
    Action.LOT_PRICE_LOWERED: (
        msg("Tender price lowered"),
        msg("Tender {id}, {product}: {name} lowered offer {number} to {price} {currency}."),
    ),
    Action.LOT_WON: (
        msg("Tender won"),
        msg(
            "Tender {id}, {product}: {name} won {quantity} MW at {price} {currency}. "
            "Contract {contract} is to be signed by {sign_by}."
        ),
    ),
    Action.LOT_LOST: (msg("Tender not won"), msg("Tender {id}, {product}: none of your offers won.")),
    Action.LOT_CONTRACT_ANSWERED: (
        msg("Tender contract answered"),
        msg("Tender {id}, contract {contract} of {name}: {status}. {reason}"),
    ),
    Action.LOT_RERUN: (
        msg("Award rerun"),
        msg("Tender {id}, {product}: what was not signed for goes to the next offers."),
    ),
    Action.LOT_CONCLUDED: (
        msg("Tender's result"),
        msg(
            "Tender {id}, {product}: {quantity} MW were contracted, at an average of {price} {currency}/MWh."
        ),
    ),
    Action.LOT_CANCELLED: (msg("Tender cancelled"), msg("Tender {id}, {product}: cancelled. {reason}")),
}

# The TSO sees these, whichever participant they are addressed to.
_AFTER_TRADING_TEXTS = {
    Action.DOCUMENT_ISSUED: (
        msg("Document issued"),
        msg("{kind} {reference} was issued. You can object through {object_by}."),
    ),
    Action.DOCUMENT_CORRECTED: (
        msg("Document corrected"),
        msg("{kind} {reference} was corrected, as version {version}. You can object through {object_by}."),
    ),
    Action.DOCUMENT_OBJECTED: (msg("Objection filed"), msg("Objection to {confirmation}: {reason}")),
    Action.DOCUMENT_ANSWERED: (
        msg("Objection answered"),
        msg("Answer on {confirmation}: {decision}. {answer}"),
    ),
    Action.MONTH_INVOICED: (
        msg("Month invoiced"),
        msg("Objections to the notes for {month} are closed, and the notes are invoiced."),
    ),
    Action.INVOICE_ISSUED: (
        msg("Invoice issued"),
        msg("Invoice {id}, for {reference}: {total} {currency}, due on {due}."),
    ),
    Action.INVOICE_PAID: (msg("Invoice paid"), msg("Invoice {id}: {amount} {currency} was paid on {day}.")),
    Action.BRP_REGISTERED: (
        msg("BRP registered"),
        msg(
            "{name} is registered as a BRP under the contract {contract}. Its guarantee is "
            "{guarantee_lodged} {currency}, and must be {guarantee_required}."
        ),
    ),
    Action.BRP_REVOKED: (
        msg("BRP revoked"),
        msg("{name} is revoked as a BRP from {day}. {ground}. {reason}"),
    ),
    Action.BRP_REINSTATED: (msg("BRP reinstated"), msg("The revocation of {name} as a BRP was lifted.")),
    Action.BRP_GUARANTEE_DRAWN: (
        msg("Guarantee drawn on"),
        msg("{amount} {currency} of the BRP guarantee paid invoice {id}. {left} is left."),
    ),
    Action.MEMBERSHIP_ASKED: (
        msg("Group requested"),
        msg("{name} asks that {member} join the group of {leader} from {day}."),
    ),
    Action.MEMBERSHIP_APPROVED: (
        msg("Group approved"),
        msg("{member} is in the group of {leader} from {day}."),
    ),
    Action.MEMBERSHIP_REFUSED: (
        msg("Group refused"),
        msg("The TSO does not let {member} join the group of {leader}: {reason}"),
    ),
    Action.MEMBERSHIP_ENDED: (
        msg("Membership ends"),
        msg("{member} leaves the group of {leader} after {day}."),
    ),
    Action.MEMBERSHIP_CALLED_OFF: (
        msg("Membership called off"),
        msg("{member} will not join the group of {leader}."),
    ),
    Action.NOTIFICATION_SENT: (
        msg("Notification sent"),
        msg(
            "Physical notification for {day}, version {version}: production {production} MWh, "
            "consumption {consumption} MWh."
        ),
    ),
    Action.NOTIFICATION_UNBALANCED: (
        msg("Notification unbalanced"),
        msg("The notification for {day} does not match the trades in {hours}."),
    ),
    Action.NETWORK_REGISTERED: (msg("Network registered"), msg("{name} operates the network {network}.")),
    Action.METER_POINT_CONNECTED: (
        msg("Meter point registered"),
        msg("The meter point {code} ({measures}) is registered from {day}."),
    ),
    Action.METER_POINT_ENDED: (
        msg("Meter point handed over"),
        msg("The meter point {code} changes hands after {day}."),
    ),
    Action.METER_VALUES_ENTERED: (
        msg("Meter values entered"),
        msg("Point {code}, {first_day} to {last_day}: {energy} MWh. Hours changed: {count}."),
    ),
    Action.READING_ENTERED: (
        msg("Reading entered"),
        msg("{network}, {reference}: {energy} MWh from {first_day} to {last_day}."),
    ),
    Action.READING_REMOVED: (
        msg("Reading removed"),
        msg("{network}, {reference}: the reading from {first_day} was removed."),
    ),
    Action.FLOWS_ENTERED: (
        msg("Flows entered"),
        msg(
            "{day}: the unplanned flow is {flow} MWh, and cost {cost} {currency}. Transnistria "
            "returned {returned} MWh."
        ),
    ),
    Action.METER_VALUES_PUBLISHED: (
        msg("Meter values published"),
        msg("The meter values of {month} were published."),
    ),
    Action.MONTH_CLOSED: (
        msg("Month closed"),
        msg("{month} is settled. The additional cost of balancing is {cost} {currency}."),
    ),
    Action.MONTH_CORRECTED: (
        msg("Month corrected"),
        msg("{month} was settled again, as version {version}. The additional cost is now {cost} {currency}."),
    ),
    Action.CORRECTION_EXPLAINED: (
        msg("Reason for a correction"),
        msg("{month} was corrected because: {reason}"),
    ),
    Action.UNIT_QUALIFIED: (msg("Unit qualified"), msg("{unit} ({name}) was qualified: {limits}.")),
    Action.UNIT_CHANGED: (
        msg("Unit changed"),
        msg("{unit} ({name}) now has {capacity} MW and a minimum of {minimum} MW: {limits}."),
    ),
    Action.UNIT_STANDING_CHANGED: (
        msg("Unit's standing changed"),
        msg("New standing of {unit}: {standing}. {reason}"),
    ),
    Action.AVAILABILITY_DECLARED: (
        msg("Availability declared"),
        msg("{unit}, {day}: the availability was declared."),
    ),
    Action.BALANCING_OFFER_SUBMITTED: (
        msg("Balancing offer submitted"),
        msg("{unit}, {day}: version {version} of the balancing offer was accepted."),
    ),
    Action.BALANCING_OFFER_CANCELLED: (
        msg("Balancing offer cancelled"),
        msg("{unit}, {day}: the balancing offer was cancelled."),
    ),
    Action.BALANCING_OFFER_INVALID: (
        msg("Balancing offer invalid"),
        msg("{unit}, {day}: some hours of the balancing offer now count as unsent. {reason}"),
    ),
    Action.DEFAULT_OFFER_MADE: (
        msg("Default offer made"),
        msg("{unit}, {day}: what you left unoffered in {periods} is offered at the day-ahead price."),
    ),
    Action.FIXED_OFFER_SUBMITTED: (
        msg("Fixed offer submitted"),
        msg("{unit}, from {first_day}: {start_up} a start-up, and {hot_reserve} an hour of hot reserve."),
    ),
    Action.NEEDS_SET: (msg("Needs set"), msg("The TSO set its balancing needs for {day}.")),
    Action.BAND_ORDERED: (
        msg("Band ordered"),
        msg("{unit}, {day} {period}: hold an aFRR band of {quantity} MW, at {up} up and {down} down."),
    ),
    Action.BAND_UNMET: (
        msg("Band unmet"),
        msg("{day} {period}: the offers leave {quantity} MW of the aFRR band unmet."),
    ),
    Action.INSTRUCTION_GIVEN: (
        msg("Instruction given"),
        msg("{direction} {product}: {quantity} MW from {start} to {end}, with {unmet} MW unmet. {reason}"),
    ),
    Action.UNIT_ACTIVATED: (
        msg("Unit activated"),
        msg("{unit}, {day} {period}: {direction} {product}, {quantity} MW at {prices}."),
    ),
    Action.ACTIVATION_CORRECTED: (
        msg("Activation corrected"),
        msg("{unit}, {day} {period}: an activation was corrected to {quantity} MW at {price}. {reason}"),
    ),
    Action.DELIVERY_RECORDED: (
        msg("Delivery recorded"),
        msg("{unit}, {day} {period}, {direction}: it delivered {energy}."),
    ),
    Action.START_UP_ORDERED: (msg("Start-up ordered"), msg("{unit}: start up by {start}, for {price}.")),
    Action.HOT_RESERVE_ORDERED: (
        msg("Hot reserve ordered"),
        msg("{unit}: stay in hot reserve from {start} for {minutes} min, at {price} an hour."),
    ),
    Action.READINESS_RECORDED: (msg("Readiness recorded"), msg("{unit}, {kind} at {start}: {verdict}")),
    Action.RESERVE_ANNOUNCED: (
        msg("Reserve auction announced"),
        msg(
            "Reserve auction {id} buys {quantity} MW of {product} from {first_day} to {last_day}. It "
            "closes at {closes}."
        ),
    ),
    Action.RESERVE_CEILING_SET: (
        msg("Ceiling set"),
        msg("The secret ceiling of reserve auction {id} is {price}."),
    ),
    Action.RESERVE_OFFERED: (msg("Reserve offered"), msg("The offer in reserve auction {id} was accepted.")),
    Action.RESERVE_WITHDRAWN: (
        msg("Reserve offer withdrawn"),
        msg("The offer in reserve auction {id} was withdrawn."),
    ),
    Action.RESERVE_CANCELLED: (
        msg("Reserve auction called off"),
        msg("Reserve auction {id} was called off. {reason}"),
    ),
    Action.RESERVE_AWARDED: (
        msg("Reserve auction awarded"),
        msg("Reserve auction {id} bought {quantity} of {wanted} MW."),
    ),
    Action.RESERVE_WON: (
        msg("Reserve result"),
        msg("In reserve auction {id} you sold {quantity} MW, for {amount} {currency}."),
    ),
    Action.RESERVE_IMPOSED: (
        msg("Reserve imposed"),
        msg("After reserve auction {id}, you must hold {quantity} MW at {price}, as a public service."),
    ),
    Action.RESERVE_NOT_OFFERED: (
        msg("Reserve not on offer"),
        msg("{day}: in {periods} your units offer less upward than the reserve that you have sold."),
    ),
    Action.PRIORITY_REGISTERED: (
        msg("Priority production registered"),
        msg(
            "{plant} ({source}, {capacity} MW) has priority from {first_day} to {last_day}, "
            "at a tariff of {tariff} {currency}/MWh."
        ),
    ),
    Action.PRIORITY_REMOVED: (
        msg("Priority entry removed"),
        msg("The entry of {plant}, from {first_day} to {last_day}, was removed from the register."),
    ),
    Action.REPRESENTATION_CHOSEN: (
        msg("Representation chosen"),
        msg("The central supplier now bids for {plant}."),
    ),
    Action.REPRESENTATION_REFUSED: (
        msg("Representation refused"),
        msg("The central supplier no longer bids for {plant}."),
    ),
    Action.RESALE_BEGINS: (
        msg("Resale begins"),
        msg("From {month}, priority energy is resold at {price} {currency}/MWh."),
    ),
    Action.DIFFERENCES_BEGIN: (
        msg("Contracts for difference begin"),
        msg("From {month}, priority energy is settled by contracts for difference."),
    ),
    Action.DELIVERIES_REPORTED: (
        msg("Deliveries reported"),
        msg("Deliveries to final consumers in {month}: {energy} MWh."),
    ),
    Action.RESALE_LIMIT_SET: (msg("Resale limit set"), msg("The limit in the resale of {month}: {limit}.")),
    Action.CONSUMER_SWITCHED: (
        msg("Consumer switched"),
        msg("{consumer} goes from {old} to {new} on {day}, with a history of {history} MWh."),
    ),
    Action.SWITCH_CANCELLED: (
        msg("Switch cancelled"),
        msg("The switch of {consumer} on {day} was taken back."),
    ),
    Action.MARKET_REPORT_PUBLISHED: (
        msg("Market report published"),
        msg("The exchange's report on {month} is published."),
    ),
}
_TEXTS |= _AFTER_TRADING_TEXTS
AFTER_TRADING = frozenset(_AFTER_TRADING_TEXTS)
