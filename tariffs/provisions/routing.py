"""The provision for a service whose calls are routed by the caller's ZIP code, the time and the date."""

from pydantic import Field

from tariffs.provisions.base import Naming, OneElement, OptionalElement, Rule


class Routing(Rule):
    """Gives each service a routing plan, from which these quantities and charges follow."""

    kind = "routing"
    title = "Routing plan"
    topic = "Routing"

    trade_area: OneElement = Field(title="For each trade area")
    shared_area: OneElement = Field(title="For each shared trade area")
    time_routing: OneElement = Field(title="For each number with a schedule")
    date_routing: OneElement = Field(title="For each number with dates")
    allocation: OneElement = Field(title="For each number with an allocation")
    logic_change: OneElement = Field(title="For changing an option on one number")
    reload: OneElement = Field(title="Once on an order that changes the basic routing")
    mapping: OneElement = Field(title="For each area, when the first long ZIP code appears")
    long_change: OneElement = Field(title="For changing an area's ZIP codes, in a plan with long ones")
    short_change: OneElement = Field(title="For changing an area's ZIP codes, in any other plan")
    refresh: OneElement = Field(title="For each area, on a refresh")
    prompt: OptionalElement = Field("", title="Asks an unknown caller for their number")
    announcement: OptionalElement = Field("", title="Plays a recording to default calls")
    screening: OptionalElement = Field("", title="Stops calls from outside every trade area")
    most_shared: int = Field(100, ge=2, title="Most destinations of a shared trade area")
    most_times: int = Field(10, ge=1, title="Most entries in a schedule")
    most_dates: int = Field(10, ge=1, title="Most dates on one number")
    most_allocated: int = Field(10, ge=2, title="Most destinations of an allocation")

    def sentence(self, tariff: Naming) -> str:
        return (
            f"The customer's routing plan sets what is charged. A trade area can be shared by {self.most_shared} "
            f"destinations. Each number can have {self.most_times} weekly times and {self.most_dates} dates, "
            f"and each of those can be allocated among {self.most_allocated} destinations."
        )
