"""The name and the sentence of each audit action of trading, by its code."""

from terminal.text import msg

TRADING_TEXTS = {
    "exchange-created": (msg("Exchange created"), msg("{name} was created.")),
    "restored": (
        msg("Backup restored"),
        msg("The exchange was restored from a backup. Check your offers."),
    ),
    "approval-wanted": (
        msg("Approval wanted"),
        msg("{side} {day}, {minutes} min: version {version} awaits a second trader's approval."),
    ),
    "offer-approved": (
        msg("Offer approved"),
        msg("{side} {day}, {minutes} min: version {version} was approved, and now counts."),
    ),
    "clock-moved": (msg("Clock moved"), msg("The practice clock was moved to {to}.")),
    "clock-started": (
        msg("Clock started"),
        msg("From {time}, the practice clock runs at {speed} times the real speed."),
    ),
    "clock-paused": (msg("Clock paused"), msg("The practice clock was paused at {time}.")),
    "rehearsal-reset": (msg("Rehearsal reset"), msg("The rehearsal was started over, at {to}.")),
    "unreadable": (msg("Unreadable"), msg("This entry is damaged. Verify the audit trail.")),
    "participant-registered": (msg("Participant registered"), msg("{name} was registered as {eic}.")),
    "participant-updated": (msg("Participant changed"), msg("The registration of {name} was changed.")),
    "standing-changed": (msg("Standing changed"), msg("New standing of {name}: {standing}. {reason}")),
    "certificate-issued": (
        msg("Certificate issued"),
        msg("Certificate {serial} was issued to {holder}."),
    ),
    "certificate-revoked": (
        msg("Certificate revoked"),
        msg("Certificate {serial} of {holder} was revoked. {reason}"),
    ),
    "guarantee-lodged": (
        msg("Guarantee lodged"),
        msg("A guarantee of {amount} {currency} holds from {first_day} to {last_day}."),
    ),
    "payment-recorded": (msg("Payment recorded"), msg("{amount} {currency} was paid for {day}.")),
    "rate-set": (msg("Rate set"), msg("The rate of {day} is {rate}.")),
    "constraints-set": (
        msg("Constraints set"),
        msg("{zones} couple flow-based for {day}. Constraints: {count}."),
    ),
    "constraints-removed": (
        msg("Constraints removed"),
        msg("Every border couples by capacity for {day}."),
    ),
    "capacity-set": (
        msg("Capacity set"),
        msg("The capacity from {source} to {target} was set for {day}."),
    ),
    "block-defined": (msg("Block defined"), msg("The block {name} was defined as {span}.")),
    "block-deleted": (msg("Block deleted"), msg("The block definition {name} was deleted.")),
    "offer-submitted": (
        msg("Offer submitted"),
        msg("{side} {day}, {minutes} min: version {version} was accepted."),
    ),
    "offer-cancelled": (
        msg("Offer cancelled"),
        msg("{side} {day}, {minutes} min: version {version} was cancelled."),
    ),
    "offer-at-risk": (
        msg("Offer at risk"),
        msg("{side} {day}, {minutes} min: as things stand, version {version} will not be cleared. {reason}"),
    ),
    "offer-lapsed": (
        msg("Offer lapsed"),
        msg("{side} {day}, {minutes} min: the exchange cancelled version {version}. {reason}"),
    ),
    "offer-lost": (
        msg("Offer lost"),
        msg(
            "{side} {day}, {minutes} min: version {version} was lost when the exchange was restored from a "
            "backup. Any version in that backup counts in its place. Send it again."
        ),
    ),
    "bids-off-scale": (
        msg("Bids off the scale"),
        msg(
            "{side} {day}, {minutes} min: the scale is now {low} to {high}, and version {version} has bids "
            "beyond it. Those that take any price count at its end. The others cannot trade."
        ),
    ),
    "auction-lapsed": (
        msg("Auction lapsed"),
        msg("The auction for {day} could not be held before its delivery began. Its offers have lapsed."),
    ),
    "order-stopped": (
        msg("Order stopped"),
        msg("The exchange hibernated order {id}: {order}. {reason}"),
    ),
    "tender-offer-lapsed": (
        msg("Auction offer lapsed"),
        msg("Your offer took no part in auction {id}. {reason}"),
    ),
    "company-kept": (
        msg("Company saved"),
        msg("{name}, {eic}. Installed MW: {capacity}. Guarantee: {guarantee}."),
    ),
    "offer-recorded": (
        msg("Offer recorded"),
        msg("{side} {day}, {minutes} min: version {version} was recorded. {state}."),
    ),
    "offer-marked": (
        msg("Offer marked"),
        msg("{side} {day}, {minutes} min: version {version} was marked. {state}."),
    ),
    "results-estimated": (
        msg("Results estimated"),
        msg("Estimate for {day}, at the prices from {source}: you bought {bought} MWh and sold {sold} MWh."),
    ),
    "fill-corrected": (
        msg("Fill corrected"),
        msg("{side} {day}, {minutes} min: the bid for {period} at {price} is now {filled}."),
    ),
    "debt-marked": (msg("Debt marked"), msg("The debt for {day} is {state}.")),
    "outside-trade-added": (msg("Trade added"), msg("A trade made elsewhere was added: {trade}.")),
    "outside-trade-deleted": (msg("Trade deleted"), msg("A trade made elsewhere was deleted: {trade}.")),
    "meter-values-kept": (
        msg("Meter values saved"),
        msg("{flow} on {day}: {energy} MWh in {known} of {count} intervals."),
    ),
    "meter-values-deleted": (
        msg("Meter values deleted"),
        msg("{flow} on {day}: the values were deleted."),
    ),
    "warning-accepted": (
        msg("Warning accepted"),
        msg("{side} {day}, {minutes} min: version {version} was sent with a warning. {warning}"),
    ),
    "last-hour-cancelled": (
        msg("Last hour cancelled"),
        msg("{side} {day}, {minutes} min: the bids for 23:00–24:00 were cancelled, for want of a BRP."),
    ),
    "bids-annulled": (
        msg("Bids annulled"),
        msg("{side} {day}, {minutes} min: the operator annulled bids of version {version}. {reason}"),
    ),
    "notice": (msg("Notice"), msg("{title}, for {day}. {borders} {text}")),
    "gate-moved": (msg("Gate moved"), msg("{gate} for {day}: moved to {to}.")),
    "capacities-published": (
        msg("Capacities published"),
        msg("The capacities for {day} were published."),
    ),
    "gate-closed": (msg("Gate closed"), msg("The gate for {day} closed.")),
    "clearing-failed": (
        msg("Clearing failed"),
        msg("Nothing was published for {day}. Reschedule the results, or declare prices. {cause}"),
    ),
    "results-published": (
        msg("Results published"),
        msg("The results for {day} were published (version {version}). Base price: {base} {currency}/MWh."),
    ),
    "prices-declared": (
        msg("Prices declared"),
        msg("Clearing could not run for {day}. The prices of {source_day} stand, with no trades."),
    ),
    "trades-confirmed": (
        msg("Trades confirmed"),
        msg("Traded for {day}: {sold} MWh sold and {bought} MWh bought."),
    ),
    "block-rejected": (
        msg("Block rejected"),
        msg("{side} {day}, {minutes} min: block {block} was rejected with code {code} ({cause})."),
    ),
    "objection-filed": (
        msg("Objection filed"),
        msg("Objection to {confirmation}: {reason}"),
    ),
    "note-adjusted": (
        msg("Note adjusted"),
        msg("The settlement note for {day} was adjusted by {amount} {currency}, before VAT."),
    ),
    "objection-decided": (
        msg("Objection answered"),
        msg("Answer on {confirmation}: {decision}. {answer}"),
    ),
    "confirmation-corrected": (
        msg("Confirmation corrected"),
        msg("Confirmation {confirmation} is now {quantity} MW at {price} (version {version})."),
    ),
    "objections-closed": (msg("Objections closed"), msg("The time for objections for {day} ended.")),
    "notifications-issued": (
        msg("Notifications issued"),
        msg("The physical notifications for {day} are ready to download."),
    ),
    "order-entered": (msg("Order entered"), msg("Order {id} was entered: {order}.")),
    "order-changed": (msg("Order changed"), msg("Order {id} was changed: {order}.")),
    "order-activated": (msg("Order activated"), msg("Order {id} was activated: {order}.")),
    "order-hibernated": (msg("Order hibernated"), msg("Order {id} was hibernated: {order}.")),
    "order-cancelled": (msg("Order cancelled"), msg("Order {id} was cancelled: {order}.")),
    "order-cancelled-by-operator": (
        msg("Order cancelled by the operator"),
        msg("The operator cancelled order {id}: {order}. The reason: {reason}"),
    ),
    "order-expired": (msg("Order expired"), msg("Order {id} expired: {order}.")),
    "order-warning-accepted": (
        msg("Order warning accepted"),
        msg("Order {id} was sent with a warning. {warning}"),
    ),
    "order-traded": (msg("Order traded"), msg("Trade {number}, of order {id}: {trade}.")),
    "intraday-settled": (
        msg("Intraday settled"),
        msg("Intraday trading for {day} is over. Its settlement note is final."),
    ),
    "intraday-terms-set": (
        msg("Intraday terms set"),
        msg("Intraday has {percent} % of the guarantee, and a limit of {limit} MW in one order."),
    ),
    "trading-halted": (msg("Trading halted"), msg("The operator has halted trading: {reason}")),
    "trading-resumed": (msg("Trading resumed"), msg("Continuous trading has resumed.")),
    "tender-published": (
        msg("Auction published"),
        msg("Auction {id}, by {name}: {side} {quantity} MW at {price} for {product}."),
    ),
    "tender-joined": (
        msg("Auction joined"),
        msg("{name} joined auction {id} as a co-initiator, at {price}."),
    ),
    "tender-answered": (
        msg("Response sealed"),
        msg("A response to auction {id} was received under seal."),
    ),
    "tender-improved": (
        msg("Price improved"),
        msg("A new price in auction {id} was received under seal."),
    ),
    "tender-left": (msg("Offer withdrawn"), msg("{name} withdrew from auction {id}.")),
    "tender-moved": (msg("Session moved"), msg("The session of auction {id} is now at {to}.")),
    "tender-unsealed": (
        msg("Offer unsealed"),
        msg("Auction {id}: {name} offered {quantity} MW at {price}."),
    ),
    "tender-held": (msg("Auction held"), msg("Auction {id} was held. Pairs: {count}.")),
    "deal-made": (
        msg("Contract made"),
        msg("Contract {id} is to be signed: {quantity} MW at {price} for {product}."),
    ),
    "deal-signed": (msg("Contract signed"), msg("Contract {id} was signed by: {party}.")),
    "deal-refused": (msg("Signing refused"), msg("Contract {id} was not signed by: {party}. {reason}")),
    "deal-terminated": (
        msg("Contract terminated"),
        msg("Contract {id} ends on {last_delivery}. {party} owes {compensation} {currency}. {reason}"),
    ),
    "penalty-imposed": (
        msg("Penalty imposed"),
        msg("{cause} The penalty is {amount} {currency}, with suspension."),
    ),
    "penalty-shared": (
        msg("Penalty shared"),
        msg("{cause} Your share of the penalty is {amount} {currency}."),
    ),
    "penalty-paid": (
        msg("Penalty paid"),
        msg("The penalty was paid. The suspension lasts through {until}."),
    ),
    "agreement-registered": (
        msg("Contract registered"),
        msg("{name} registered the contract {reference}, from {first_day} to {last_day}."),
    ),
    "quantities-notified": (
        msg("Quantities notified"),
        msg("Contract {reference}, {day}: quantities were notified by: {party}."),
    ),
    "quantities-differ": (
        msg("Quantities differ"),
        msg("Contract {reference}, {day}: the parties differ in hours {hours}."),
    ),
    "market-suspended": (
        msg("Market suspended"),
        msg("{market}: offers are suspended by the emergency commission's decision {decision}. {reason}"),
    ),
    "market-resumed": (
        msg("Market resumed"),
        msg("{market}: offers are taken again, by the decision {decision}."),
    ),
    "auction-suspended": (
        msg("Auction not held"),
        msg("The auction for {day} was not held, since the market is suspended. Its offers have lapsed."),
    ),
    "qualification-asked": (
        msg("Qualification asked for"),
        msg("{seller} asked to bid in the tenders of {buyer}."),
    ),
    "qualification-decided": (
        msg("Qualification decided"),
        msg("{seller}, for the tenders of {buyer}: {status}. {reason}"),
    ),
    "procurement-called": (
        msg("Tender called"),
        msg("Tender {id}, by {name}: {title}. Offers are due by {deadline}."),
    ),
    "procurement-extended": (
        msg("Tender extended"),
        msg("Offers in tender {id} are now due by {deadline}."),
    ),
    "procurement-moved-on": (
        msg("Tender's stage changed"),
        msg("Tender {id} is now at the stage “{stage}”."),
    ),
    "procurement-opened": (msg("Tender opened"), msg("The buyer has opened the offers in tender {id}.")),
    "procurement-rate-set": (
        msg("Tender's rate set"),
        msg("Tender {id} converts {currency} at {rate}."),
    ),
    "procurement-awarded": (
        msg("Tender awarded"),
        msg("Tender {id} was awarded. Its result is published once the contracts are signed."),
    ),
    "open-round-started": (
        msg("Open round started"),
        msg("Bidders in tender {id} may lower their prices until {closes}."),
    ),
    "open-round-moved": (
        msg("Bid in an open round"),
        msg("Tender {id}, {product}: a price was lowered."),
    ),
    "lot-offer-sealed": (
        msg("Tender offer sealed"),
        msg("Tender {id}, {product}: offer {number} was received under seal."),
    ),
    "lot-offer-withdrawn": (
        msg("Tender offer withdrawn"),
        msg("Tender {id}, {product}: offer {number} was withdrawn."),
    ),
    "lot-offer-lapsed": (
        msg("Tender offer lapsed"),
        msg("Tender {id}, {product}: offer {number} no longer counts. {reason}"),
    ),
    "lot-offer-opened": (
        msg("Tender offer opened"),
        msg("Tender {id}, {product}: offer {number} of {name} is {quantity} MW at {price} {currency}."),
    ),
    "lot-price-lowered": (
        msg("Tender price lowered"),
        msg("Tender {id}, {product}: {name} lowered offer {number} to {price} {currency}."),
    ),
    "lot-won": (
        msg("Tender won"),
        msg(
            "Tender {id}, {product}: {name} won {quantity} MW at {price} {currency}. "
            "Contract {contract} is to be signed by {sign_by}."
        ),
    ),
    "lot-lost": (msg("Tender not won"), msg("Tender {id}, {product}: none of your offers won.")),
    "lot-contract-answered": (
        msg("Tender contract answered"),
        msg("Tender {id}, contract {contract} of {name}: {status}. {reason}"),
    ),
    "lot-rerun": (
        msg("Award rerun"),
        msg("Tender {id}, {product}: what was not signed for goes to the next offers."),
    ),
    "lot-concluded": (
        msg("Tender's result"),
        msg(
            "Tender {id}, {product}: {quantity} MW were contracted, at an average of {price} {currency}/MWh."
        ),
    ),
    "lot-cancelled": (msg("Tender cancelled"), msg("Tender {id}, {product}: cancelled. {reason}")),
}
