from app.exchange.examples import blank_project
from app.store.people import credentials, directory, members
from tests.support.study import Study, new_user


def test_making_a_project_shows_only_the_people_of_the_teams_that_one_leads(site, tunnel):
    tunnel.join("Colleague", "scribe")
    stranger = new_user(site.database, "Stranger")

    def team_page(user):
        return site.client(user).get(Study(site.database, blank_project("Own"), user).address("/team")).text.lower()

    assert "colleague" not in team_page(stranger)
    assert ["colleague@" in (page := team_page(tunnel.user)), "stranger" in page] == [True, False]
    assert "stranger@" in team_page(new_user(site.database, "Admin", is_administrator=True))


def test_a_member_is_added_by_the_whole_address_and_guessing_is_throttled(site, tunnel, monkeypatch):
    monkeypatch.setattr(directory, "MOST_MISSES", 2)
    new_user(site.database, "Stranger")
    client, tries = site.client(tunnel.user), [" Stranger@example.com", "stranger@", "%@example.com", "a@example.com"]
    answers = [client.post(tunnel.address("/team"), json={"user": email, "role": "scribe"}) for email in tries]
    assert [answer.status_code for answer in answers] == [200, 422, 422, 429]
    assert [member.name for member in tunnel.read(members.team)] == ["Facilitator", "Stranger"]


def test_the_api_gives_the_teams_addresses_only_to_a_facilitator(site, tunnel):
    def addresses(user):
        headers = {"Authorization": f"Bearer {credentials.issue(site.database, user.id, 'api')}"}
        team = site.client().get("/api/v1" + tunnel.address("/members"), headers=headers).json()
        return [member["email"] for member in team]

    participant = tunnel.join("Participant", "participant")
    assert addresses(participant) == [None, participant.email]
    assert addresses(tunnel.user) == [tunnel.user.email, participant.email]
