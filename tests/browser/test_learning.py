from playwright.sync_api import expect


def test_each_lab_answers_with_one_click(visit):
    tab = visit("topology")
    tab.solve("Find the best topology", "8 nodes and 12 links is connected 99.074% of the time. Proven best.")
    tab.tab("Polynomial")
    expect(tab.page.get_by_role("tabpanel").locator(".katex")).to_contain_text("392")
    tab.go("Learn", "Three-state")
    tab.solve("Find the best circuit", "Proven best")
    tab.tab("The best nested circuit")
    expect(tab.page.locator(".nw-drawing")).to_have_count(2, timeout=60_000)
    tab.go("Learn", "Separable")
    tab.solve("Analyse the system", "gets 15 of its 64 states wrong")
    expect(tab.page.locator(".legend")).to_contain_text("Chernoff above")


def test_stepping_through_ends_at_the_reliability(visit):
    tab = visit()
    tab.sample("bridge")
    tab.go("Learn", "step by step")
    tab.solve("Next step", "1 of 5")
    tab.solve("To the end", "the running factor: 97.69%")


def test_methods_are_compared_on_one_problem(visit):
    tab = visit("methods")
    tab.fill("Seconds for each", 0.5)
    tab.press("Run the methods")
    expect(tab.page.locator(".nw-good")).to_contain_text("ended with a proof", timeout=90_000)
    expect(tab.page.get_by_test_id("stDataFrame")).to_contain_text("grasp")
