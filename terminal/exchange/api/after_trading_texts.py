"""The name and the sentence of each audit action that follows trading, by its code."""

from terminal.text import msg

AFTER_TRADING_TEXTS = {
    "document-issued": (
        msg("Document issued"),
        msg("{kind} {reference} was issued. You can object through {object_by}."),
    ),
    "document-corrected": (
        msg("Document corrected"),
        msg("{kind} {reference} was corrected, as version {version}. You can object through {object_by}."),
    ),
    "document-objected": (msg("Objection filed"), msg("Objection to {confirmation}: {reason}")),
    "document-answered": (
        msg("Objection answered"),
        msg("Answer on {confirmation}: {decision}. {answer}"),
    ),
    "month-invoiced": (
        msg("Month invoiced"),
        msg("Objections to the notes for {month} are closed, and the notes are invoiced."),
    ),
    "invoice-issued": (
        msg("Invoice issued"),
        msg("Invoice {id}, for {reference}: {total} {currency}, due on {due}."),
    ),
    "invoice-paid": (msg("Invoice paid"), msg("Invoice {id}: {amount} {currency} was paid on {day}.")),
    "brp-registered": (
        msg("BRP registered"),
        msg(
            "{name} is registered as a BRP under the contract {contract}. Its guarantee is "
            "{guarantee_lodged} {currency}, and must be {guarantee_required}."
        ),
    ),
    "brp-revoked": (
        msg("BRP revoked"),
        msg("{name} is revoked as a BRP from {day}. {ground}. {reason}"),
    ),
    "brp-reinstated": (msg("BRP reinstated"), msg("The revocation of {name} as a BRP was lifted.")),
    "brp-guarantee-drawn": (
        msg("Guarantee drawn on"),
        msg("{amount} {currency} of the BRP guarantee paid invoice {id}. {left} is left."),
    ),
    "membership-asked": (
        msg("Group requested"),
        msg("{name} asks that {member} join the group of {leader} from {day}."),
    ),
    "membership-approved": (
        msg("Group approved"),
        msg("{member} is in the group of {leader} from {day}."),
    ),
    "membership-refused": (
        msg("Group refused"),
        msg("The TSO does not let {member} join the group of {leader}: {reason}"),
    ),
    "membership-ended": (
        msg("Membership ends"),
        msg("{member} leaves the group of {leader} after {day}."),
    ),
    "membership-called-off": (
        msg("Membership called off"),
        msg("{member} will not join the group of {leader}."),
    ),
    "notification-sent": (
        msg("Notification sent"),
        msg(
            "Physical notification for {day}, version {version}: production {production} MWh, "
            "consumption {consumption} MWh."
        ),
    ),
    "notification-unbalanced": (
        msg("Notification unbalanced"),
        msg("The notification for {day} does not match the trades in {hours}."),
    ),
    "capacity-right-recorded": (
        msg("Capacity right recorded"),
        msg("Capacity right {reference}: {direction}, up to {megawatts} MW, from {first_day} to {last_day}."),
    ),
    "capacity-right-withdrawn": (
        msg("Capacity right withdrawn"),
        msg("The capacity right {reference} is withdrawn from {day}. {reason}"),
    ),
    "schedule-cut": (
        msg("Import or export cut"),
        msg("Contract {reference} was cut to the capacity rights on {day}, in {hours}."),
    ),
    "network-registered": (msg("Network registered"), msg("{name} operates the network {network}.")),
    "meter-point-connected": (
        msg("Meter point registered"),
        msg("The meter point {code} ({measures}) is registered from {day}."),
    ),
    "meter-point-ended": (
        msg("Meter point handed over"),
        msg("The meter point {code} changes hands after {day}."),
    ),
    "meter-values-entered": (
        msg("Meter values entered"),
        msg("Point {code}, {first_day} to {last_day}: {energy} MWh. Hours changed: {count}."),
    ),
    "reading-entered": (
        msg("Reading entered"),
        msg("{network}, {reference}: {energy} MWh from {first_day} to {last_day}."),
    ),
    "reading-removed": (
        msg("Reading removed"),
        msg("{network}, {reference}: the reading from {first_day} was removed."),
    ),
    "flows-entered": (
        msg("Flows entered"),
        msg(
            "{day}: the unplanned flow is {flow} MWh, and cost {cost} {currency}. Transnistria "
            "returned {returned} MWh."
        ),
    ),
    "meter-values-published": (
        msg("Meter values published"),
        msg("The meter values of {month} were published."),
    ),
    "group-totals-published": (
        msg("Groups' totals published"),
        msg("The metered totals of the balancing groups in {month} were published."),
    ),
    "correction-due": (
        msg("Correction due"),
        msg("{month} is closed, so this waits for the TSO to correct its notes: {change}"),
    ),
    "month-closed": (
        msg("Month closed"),
        msg("{month} is settled. The additional cost of balancing is {cost} {currency}."),
    ),
    "month-corrected": (
        msg("Month corrected"),
        msg("{month} was settled again, as version {version}. The additional cost is now {cost} {currency}."),
    ),
    "correction-explained": (
        msg("Reason for a correction"),
        msg("{month} was corrected because: {reason}"),
    ),
    "unit-qualified": (msg("Unit qualified"), msg("{unit} ({name}) was qualified: {limits}.")),
    "unit-changed": (
        msg("Unit changed"),
        msg("{unit} ({name}) now has {capacity} MW and a minimum of {minimum} MW: {limits}."),
    ),
    "unit-standing-changed": (
        msg("Unit's standing changed"),
        msg("New standing of {unit}: {standing}. {reason}"),
    ),
    "availability-declared": (
        msg("Availability declared"),
        msg("{unit}, {day}: the availability was declared."),
    ),
    "balancing-offer-submitted": (
        msg("Balancing offer submitted"),
        msg("{unit}, {day}: version {version} of the balancing offer was accepted."),
    ),
    "balancing-offer-cancelled": (
        msg("Balancing offer cancelled"),
        msg("{unit}, {day}: the balancing offer was cancelled."),
    ),
    "balancing-offer-invalid": (
        msg("Balancing offer invalid"),
        msg("{unit}, {day}: some hours of the balancing offer now count as unsent. {reason}"),
    ),
    "default-offer-made": (
        msg("Default offer made"),
        msg("{unit}, {day}: what you left unoffered in {periods} is offered at the day-ahead price."),
    ),
    "fixed-offer-submitted": (
        msg("Fixed offer submitted"),
        msg("{unit}, from {first_day}: {start_up} a start-up, and {hot_reserve} an hour of hot reserve."),
    ),
    "needs-set": (msg("Needs set"), msg("The TSO set its balancing needs for {day}.")),
    "band-ordered": (
        msg("Band ordered"),
        msg("{unit}, {day} {period}: hold an aFRR band of {quantity} MW, at {up} up and {down} down."),
    ),
    "band-unmet": (
        msg("Band unmet"),
        msg("{day} {period}: the offers leave {quantity} MW of the aFRR band unmet."),
    ),
    "instruction-given": (
        msg("Instruction given"),
        msg("{direction} {product}: {quantity} MW from {start} to {end}, with {unmet} MW unmet. {reason}"),
    ),
    "unit-activated": (
        msg("Unit activated"),
        msg("{unit}, {day} {period}: {direction} {product}, {quantity} MW at {prices}."),
    ),
    "activation-corrected": (
        msg("Activation corrected"),
        msg("{unit}, {day} {period}: an activation was corrected to {quantity} MW at {price}. {reason}"),
    ),
    "delivery-recorded": (
        msg("Delivery recorded"),
        msg("{unit}, {day} {period}, {direction}: it delivered {energy}."),
    ),
    "start-up-ordered": (msg("Start-up ordered"), msg("{unit}: start up by {start}, for {price}.")),
    "hot-reserve-ordered": (
        msg("Hot reserve ordered"),
        msg("{unit}: stay in hot reserve from {start} for {minutes} min, at {price} an hour."),
    ),
    "readiness-recorded": (msg("Readiness recorded"), msg("{unit}, {kind} at {start}: {verdict}")),
    "reserve-announced": (
        msg("Reserve auction announced"),
        msg(
            "Reserve auction {id} buys {quantity} MW of {product} from {first_day} to {last_day}. It "
            "closes at {closes}."
        ),
    ),
    "reserve-ceiling-set": (
        msg("Ceiling set"),
        msg("The secret ceiling of reserve auction {id} is {price}."),
    ),
    "reserve-offered": (msg("Reserve offered"), msg("The offer in reserve auction {id} was accepted.")),
    "reserve-withdrawn": (
        msg("Reserve offer withdrawn"),
        msg("The offer in reserve auction {id} was withdrawn."),
    ),
    "reserve-cancelled": (
        msg("Reserve auction called off"),
        msg("Reserve auction {id} was called off. {reason}"),
    ),
    "reserve-awarded": (
        msg("Reserve auction awarded"),
        msg("Reserve auction {id} bought {quantity} of {wanted} MW."),
    ),
    "reserve-won": (
        msg("Reserve result"),
        msg("In reserve auction {id} you sold {quantity} MW, for {amount} {currency}."),
    ),
    "reserve-imposed": (
        msg("Reserve imposed"),
        msg("After reserve auction {id}, you must hold {quantity} MW at {price}, as a public service."),
    ),
    "reserve-not-offered": (
        msg("Reserve not on offer"),
        msg("{day}: in {periods} your units offer fewer MW than the reserve that you have sold."),
    ),
    "reserve-pooled": (
        msg("Units pooled"),
        msg("In reserve auction {id}, {leader} offers the units of {member}."),
    ),
    "reserve-pool-left": (
        msg("Pool left"),
        msg("In reserve auction {id}, {leader} no longer offers the units of {member}."),
    ),
    "bid-approval-wanted": (
        msg("Bid awaits approval"),
        msg("{bid}: it counts only if a second trader approves it before {lapses}."),
    ),
    "bid-approved": (msg("Bid approved"), msg("{bid}: a second trader approved it.")),
    "bid-discarded": (msg("Bid discarded"), msg("{bid}: it was discarded before approval.")),
    "priority-registered": (
        msg("Priority production registered"),
        msg(
            "{plant} ({source}, {capacity} MW) has priority from {first_day} to {last_day}, "
            "at a tariff of {tariff} {currency}/MWh."
        ),
    ),
    "priority-removed": (
        msg("Priority entry removed"),
        msg("The entry of {plant}, from {first_day} to {last_day}, was removed from the register."),
    ),
    "representation-chosen": (
        msg("Representation chosen"),
        msg("The central supplier now bids for {plant}."),
    ),
    "representation-refused": (
        msg("Representation refused"),
        msg("The central supplier no longer bids for {plant}."),
    ),
    "resale-begins": (
        msg("Resale begins"),
        msg("From {month}, priority energy is resold at {price} {currency}/MWh."),
    ),
    "differences-begin": (
        msg("Contracts for difference begin"),
        msg("From {month}, priority energy is settled by contracts for difference."),
    ),
    "deliveries-reported": (
        msg("Deliveries reported"),
        msg("Deliveries to final consumers in {month}: {energy} MWh."),
    ),
    "resale-limit-set": (msg("Resale limit set"), msg("The limit in the resale of {month}: {limit}.")),
    "consumer-switched": (
        msg("Consumer switched"),
        msg("{consumer} goes from {old} to {new} on {day}, with a history of {history} MWh."),
    ),
    "switch-cancelled": (
        msg("Switch cancelled"),
        msg("The switch of {consumer} on {day} was taken back."),
    ),
    "market-report-published": (
        msg("Market report published"),
        msg("The exchange's report on {month} is published."),
    ),
}
